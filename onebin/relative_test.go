package onebin_test

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/packbound/packbound/bounds"
	"github.com/packbound/packbound/internal/twin"
	"github.com/packbound/packbound/internal/verify"
	"github.com/packbound/packbound/model"
	"github.com/packbound/packbound/onebin"
)

type exactMaker func(*model.Instance, []*bounds.Frame) onebin.Rung

// askExact asks a rung about the whole demand, and checks any packing that comes back.
func askExact(t rapid.TB, rung exactMaker, in *model.Instance, work int64) onebin.Answer {
	frames, set := onebin.Frames(in), in.Demand()
	answer := rung(in, frames).Try(context.Background(), onebin.Question{Set: set, Work: work})
	if answer.Verdict == onebin.Fits {
		if faults := verify.Packing(in, answer.Packing).Faults; len(faults) > 0 || !slices.Equal(answer.Packing.Set(), set) {
			t.Fatalf("packing %v of %v has faults %v", answer.Packing, set, faults)
		}
	}
	return answer
}

// crowdedBin draws boxes that nearly fill a small bin of at most the given height, so that both answers are common.
func crowdedBin(t *rapid.T, height int64, obstacles int) *model.Instance {
	side := func(least, most int64) int64 { return rapid.Int64Range(least, most).Draw(t, "side") }
	bin := model.Bin{ID: "bin", Cost: 1, Size: model.Vec{side(3, 5), side(3, 4), side(min(2, height), height)}}
	in := &model.Instance{Rules: model.Rules{Packing: model.Class(rapid.IntRange(0, 2).Draw(t, "class"))}}
	free := bin.Size.Bulk()
	for range rapid.IntRange(0, obstacles).Draw(t, "obstacles") {
		var o model.Cuboid
		for a, length := range bin.Size {
			o.At[a] = side(0, length-1)
			o.Size[a] = side(1, min(2, length-o.At[a]))
		}
		bin.Obstacles, in.Rules.Packing = append(bin.Obstacles, o), min(in.Rules.Packing, model.Robot)
		free -= o.Size.Bulk()
	}
	in.Bins = []model.Bin{bin}
	for range 12 {
		item := model.Item{
			ID: string(rune('a' + len(in.Items))), Count: rapid.IntRange(1, 3).Draw(t, "count"),
			Size:      model.Vec{side(1, 4), side(1, 3), side(1, height)},
			Rotations: rapid.SampledFrom([]model.Rotations{model.NoRotation, model.Upright, model.AllRotations, 0b100101}).Draw(t, "rotations"),
		}
		in.Items = append(in.Items, item)
		if demand := in.Demand(); item.Size.Bulk() < 2 || demand.Boxes() > 6 || demand.Bulk(in.Items) > free || !onebin.Frames(in)[0].Takes(len(in.Items)-1) {
			in.Items = in.Items[:len(in.Items)-1]
		}
	}
	if len(in.Items) == 0 {
		t.Skip("no item fits")
	}
	return in
}

// agreeWithTwin demands a verdict, and that the twin cannot pack what is said to be refuted.
func agreeWithTwin(t *testing.T, rung exactMaker, height int64, obstacles int) {
	var verdicts [3]int
	{
		rapid.Check(t, func(t *rapid.T) {
			in := crowdedBin(t, height, obstacles)
			answer := askExact(t, rung, in, 1<<30)
			switch verdicts[answer.Verdict]++; answer.Verdict {
			case onebin.Unknown:
				t.Fatal("no verdict")
			case onebin.Refuted:
				core := answer.Refutation.Set
				if packing, fits := twin.Fits(in, 0, core); fits || !in.Demand().Contains(core) {
					t.Fatalf("refuted %v of %v; the twin packs %v", core, in.Demand(), packing)
				}
			case onebin.Fits:
			}
		})
	}
	if verdicts[onebin.Fits] == 0 || verdicts[onebin.Refuted] == 0 {
		t.Errorf("verdicts %v lack a kind", verdicts)
	}
}

func TestRelativeAgreesWithTwin(t *testing.T) { agreeWithTwin(t, onebin.Relative, 3, 2) }

func TestRelativePacksWhatWasCutFromABin(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, _ := twin.Cut(t, twin.Cuts{Boxes: 10, Perfect: rapid.Bool().Draw(t, "perfect")})
		if answer := askExact(t, onebin.Relative, in, 1<<30); answer.Verdict != onebin.Fits {
			t.Fatalf("got %+v", answer)
		}
	})
}
