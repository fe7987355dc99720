package beam

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/packbound/packbound/internal/twin"
	"github.com/packbound/packbound/internal/verify"
	"github.com/packbound/packbound/model"
)

func TestMain(m *testing.M) { twin.Main(m) }

// randomInstance draws an instance over every rule, with from a few to thousands of boxes in a bin.
func randomInstance(seed uint64) *model.Instance {
	r := rand.New(rand.NewPCG(seed, 1))
	side := []int64{8, 20, 100, 5000, model.MaxSide}[r.IntN(5)]
	draw := func(most int64) model.Vec {
		most = max(most, 2)
		return model.Vec{most - r.Int64N(most*2/3), most - r.Int64N(most*2/3), most - r.Int64N(most*2/3)}
	}
	bin := model.Bin{ID: "bin", Size: draw(side), Cost: 1}
	in := &model.Instance{Rules: model.Rules{Packing: model.Class(r.IntN(3))}}
	if r.IntN(2) == 0 {
		in.Rules.Support = model.Decimal{Digits: []int64{10, 50, 75, 90, 100}[r.IntN(5)], Places: 2}
	}
	if r.IntN(5) == 0 {
		in.Rules.MinSupporters = 1 + r.IntN(3)
	}
	if r.IntN(4) == 0 {
		bin.MaxWeight = new(r.Int64N(500))
	}
	for n := r.IntN(8) - 4; n > 0 && in.Rules.Packing != model.Corner; n-- {
		o := model.Cuboid{Size: draw(side / 3)}
		o.Size[model.Z] = max(1, side/8)
		for a := range 3 {
			o.At[a] = r.Int64N(bin.Size[a]-o.Size[a]+1) * r.Int64N(2)
		}
		if !slices.ContainsFunc(bin.Obstacles, func(other model.Cuboid) bool { return topsOverlap(o, other) }) {
			bin.Obstacles = append(bin.Obstacles, o)
		}
	}
	fine, limited := []int64{2, 3, 5, 16}[r.IntN(4)], r.IntN(3) == 0
	for t := range 1 + r.IntN(8) {
		it := model.Item{
			ID: fmt.Sprint(t), Size: draw(side / fine), Count: 1 + r.IntN(int(fine*fine*fine)/4),
			Weight: r.Int64N(10), Rotations: model.Rotations(r.IntN(64) * r.IntN(2)),
		}
		if limited && r.IntN(2) == 0 {
			it.MaxLoad = new(r.Int64N(30))
		}
		if limited && r.IntN(2) == 0 {
			it.LoadBearing = big.NewRat(r.Int64N(30), it.Size[0]*it.Size[1])
		}
		in.Items = append(in.Items, it)
	}
	in.Bins = []model.Bin{bin}
	return in
}

func topsOverlap(a, b model.Cuboid) bool {
	farA, farB := a.Far(), b.Far()
	return farA[2] == farB[2] && a.At[0] < farB[0] && b.At[0] < farA[0] && a.At[1] < farB[1] && b.At[1] < farA[1]
}

func check(t *testing.T, in *model.Instance, p model.Packing, supply model.Set) {
	t.Helper()
	if !supply.Contains(p.Set()) {
		t.Fatalf("packed %v from a supply of %v", p.Set(), supply)
	}
	if !in.HasStatics() {
		if in.Rules.Packing == model.General {
			return
		}
		in = in.Clone()
		in.Rules.Packing = model.Robot
	}
	if faults := verify.Packing(in, p).Faults; len(faults) > 0 {
		t.Fatalf("%s\nrules %+v", faults[0], in.Rules)
	}
}

func TestPackingsObeyTheRules(t *testing.T) {
	for seed := range uint64(tune("seeds", 300)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			in := randomInstance(seed)
			if err := in.Validate(); err != nil {
				t.Fatal(err)
			}
			s := New(in, Request{Supply: in.Demand(), Seed: seed})
			for _, work := range []int64{80, int64(tune("tw", 40_000))} {
				s.Run(context.Background(), work)
				best, value := s.Best()
				if volume := best.Set().Bulk(in.Items); value < volume*(1-1e-9) || value > volume*(1+1e-9) {
					t.Errorf("value %v for a volume of %v", value, volume)
				}
				check(t, in, best, in.Demand())
				for _, p := range s.Others() {
					check(t, in, p, in.Demand())
					if reflect.DeepEqual(p.Set(), best.Set()) {
						t.Errorf("another packing has the best one's set %v", p.Set())
					}
				}
			}
		})
	}
}

func TestSlicesDoNotChangeTheSearch(t *testing.T) {
	for seed := range uint64(30) {
		in := randomInstance(seed)
		r := Request{Supply: in.Demand(), Seed: seed}
		whole, sliced := New(in, r), New(in, r)
		total := whole.Run(context.Background(), 30_000)
		spent := int64(0)
		for spent < 30_000 && !sliced.Done() {
			spent += sliced.Run(context.Background(), min(97, 30_000-spent))
		}
		a, _ := whole.Best()
		b, _ := sliced.Best()
		if !whole.Done() && spent != total || !reflect.DeepEqual(a, b) || !reflect.DeepEqual(whole.Others(), sliced.Others()) {
			t.Errorf("seed %d: one run spends %d and packs %v, slices spend %d and pack %v", seed, total, a.Set(), spent, b.Set())
		}
	}
}
