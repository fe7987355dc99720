package assign

import (
	"context"

	"github.com/packbound/packbound/internal/meter"
	"github.com/packbound/packbound/model"
)

// A Fitter looks for packings of given sets into one bin. It keeps its memory between calls, and is for one
// goroutine.
type Fitter struct {
	*ejector
	layout layout
}

// NewFitter returns a Fitter for the bins, items and rules of in.
func NewFitter(in *model.Instance) *Fitter {
	f := &Fitter{ejector: newEjector(in)}
	f.bins = []*layout{&f.layout}
	return f
}

// Fit looks for a packing of exactly set in one bin of the given type, and returns the work that it spent.
// Failure proves nothing. It does not try more than 64 boxes and obstacles together. The result depends on
// the arguments alone, not on earlier calls.
func (f *Fitter) Fit(ctx context.Context, bin int, set model.Set, work int64, seed uint64) (p model.Packing, ok bool, spent int64) {
	b := &f.in.Bins[bin]
	if set.Boxes()+len(b.Obstacles) > maxSolids || !b.Carries(set.Weight(f.in.Items)) || set.Bulk(f.in.Items) > b.Size.Bulk()*(1+roundoff) {
		return model.Packing{}, false, 1
	}
	m := meter.New(ctx, work)
	f.random, f.ticks = random(mix(seed)), ticksPerWork
	f.fill(set)
	f.clear(&f.layout, bin)
	for greedy := true; f.pay(&m) && len(f.pool) > 0; {
		if greedy {
			greedy = f.insert(f.largest(), noEjection, 0) != nil
		} else {
			f.step()
		}
	}
	if len(f.pool) > 0 {
		return model.Packing{}, false, m.Spent()
	}
	return f.layout.packing(f.boxes), true, m.Spent()
}
