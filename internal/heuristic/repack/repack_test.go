package repack_test

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/packbound/packbound/internal/heuristic/beam"
	"github.com/packbound/packbound/internal/heuristic/leastwaste"
	"github.com/packbound/packbound/internal/heuristic/repack"
	"github.com/packbound/packbound/internal/twin"
	"github.com/packbound/packbound/master"
	"github.com/packbound/packbound/model"
)

func TestMain(m *testing.M) { twin.Main(m) }

// improve starts from the greedy that sees one box at a time, and returns the loss before and after.
func improve(t rapid.TB, in *model.Instance) (before, after int64) {
	loss, err := master.NewLoss(in)
	if err != nil {
		t.Fatal(err)
	}
	loads, left, _ := leastwaste.Pack(context.Background(), in, in.Demand(), leastwaste.Settings{Visible: 1, Work: 1 << 30})
	if before = loss.Of(loads); before == master.Infinite {
		return before, before
	}
	search := repack.New(in, loss.Values(), beam.FillAll, 1)
	search.Start(loads, left)
	for range 4 {
		search.Run(context.Background(), 10_000)
	}
	left, used := in.Demand(), make([]int, len(in.Bins))
	for _, load := range search.Loads() {
		if used[load.Bin] += load.Count; used[load.Bin] > in.Stock(load.Bin) || left.Times(load.Set()) < load.Count {
			t.Fatalf("load %+v is beyond the stock or the demand", load)
		}
		left = left.Minus(load.Set(), load.Count)
	}
	return before, loss.Of(search.Loads())
}

func TestASolutionNeverGetsWorse(t *testing.T) {
	kinds := twin.Everything()
	kinds.Objectives, kinds.Boxes = []model.Objective{model.Cost, model.Value}, 20
	rapid.Check(t, func(t *rapid.T) {
		if before, after := improve(t, twin.Instance(t, kinds)); after > before {
			t.Fatalf("the loss went from %d to %d", before, after)
		}
	})
}

func TestBinsAreEmptied(t *testing.T) {
	rod := func(length int64) model.Item { return model.Item{Size: model.Vec{length, 1, 1}, Count: 4} }
	in := &model.Instance{Bins: []model.Bin{{Size: model.Vec{10, 1, 1}, Cost: 1}}, Items: []model.Item{rod(4), rod(6)}}
	if before, after := improve(t, in); before != 6 || after != 4 {
		t.Errorf("went from %d bins to %d, want from 6 to 4", before, after)
	}
}
