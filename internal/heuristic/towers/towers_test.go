package towers_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/packbound/packbound/internal/heuristic/towers"
	"github.com/packbound/packbound/internal/twin"
	"github.com/packbound/packbound/internal/verify"
	"github.com/packbound/packbound/model"
)

func TestMain(m *testing.M) { twin.Main(m) }

func TestEveryBoxIsPackedWithinTheRules(t *testing.T) {
	kinds := twin.Kinds{Classes: []model.Class{model.Robot}, Statics: twin.Sometimes, BinTypes: 3, MaxWeight: twin.Sometimes, Boxes: 40}
	rapid.Check(t, func(t *rapid.T) {
		in := twin.Instance(t, kinds)
		in.Bins[0].Size = in.Bins[0].Size.Add(model.Vec{4, 4, 4})
		loads, left := towers.Pack(in, in.Demand())
		missing := in.Demand()
		for _, load := range loads {
			if faults := verify.Packing(in, load.Packing).Faults; len(faults) > 0 || !missing.Contains(load.Set()) {
				t.Fatalf("%+v: %v", load, faults)
			}
			missing = missing.Minus(load.Set(), 1)
		}
		if len(left)+len(missing) > 0 {
			t.Fatalf("%v are left and %v missing", left, missing)
		}
	})
}
