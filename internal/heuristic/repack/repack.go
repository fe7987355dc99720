// Package repack improves a solution by packing a few of its bins again.
//
// A step empties the least-filled bin and some others, and packs their boxes anew together with those that
// stayed behind, into whichever bins are then in stock. It keeps the result if that loses less, or loses the
// same with the fills further apart: full bins get fuller and the least-filled one drains, until it goes or
// a cheaper bin takes its load. The work for a bin grows while steps fail.
package repack

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/packbound/packbound/internal/meter"
	"github.com/packbound/packbound/model"
)

const (
	mostBins    = 4 // emptied in one step
	firstEffort = 500
	lastEffort  = 1 << 22
	// effortGrowth is the factor by which a failed step raises the work for a bin.
	effortGrowth = 1.03
)

// A Filler packs a demand into the instance's stock of bins, with the given work for each bin. It returns
// the loads, the boxes that are left and the work spent.
type Filler func(ctx context.Context, in *model.Instance, demand model.Set, effort int64, seed uint64) ([]model.Load, model.Set, int64)

// A Search holds a solution under the objective cost or value. It is for one goroutine.
type Search struct {
	in     *model.Instance
	values []float64
	fill   Filler
	random *rand.Rand
	effort float64
	loads  []load
	left   model.Set
}

type load struct {
	model.Load
	fill float64 // the share of the bin's volume
}

// New returns a search with no solution yet. Under the objective value, values holds that of a box of each item.
func New(in *model.Instance, values []float64, fill Filler, seed uint64) *Search {
	return &Search{in: in, values: values, fill: fill, random: rand.New(rand.NewPCG(seed, 2)), effort: firstEffort}
}

// Start goes on from the given solution, which leaves the given boxes behind.
func (s *Search) Start(loads []model.Load, left model.Set) {
	s.loads, s.left = s.measured(loads), left
}

// Loads returns the current solution.
func (s *Search) Loads() []model.Load {
	loads := make([]model.Load, len(s.loads))
	for i, l := range s.loads {
		loads[i] = l.Load
	}
	return loads
}

// Run takes steps for about the given work, and returns what it spent and the packings that it took on. It
// returns early, with improved set, when the solution loses less.
func (s *Search) Run(ctx context.Context, work int64) (spent int64, taken []model.Packing, improved bool) {
	budget := meter.New(ctx, work)
	for !improved && budget.Spend(int64(20+len(s.loads)+len(s.in.Items))) {
		kept, emptied := s.choose()
		before := s.rate(emptied, s.left)
		loads, left, work := s.fill(ctx, s.withStock(kept), s.boxesOf(emptied), int64(s.effort), s.random.Uint64())
		budget.Spend(work)
		refilled := s.measured(loads)
		after := s.rate(refilled, left)
		if improved = after.loss < before.loss; improved || after.loss == before.loss && after.spread >= before.spread {
			s.loads, s.left = slices.Concat(kept, refilled), left
		}
		if improved || after.loss == before.loss && after.spread > before.spread*(1+1e-9) {
			for _, l := range loads {
				taken = append(taken, l.Packing)
			}
		} else {
			s.effort = min(lastEffort, s.effort*effortGrowth)
		}
	}
	return budget.Spent(), taken, improved
}

func (s *Search) measured(loads []model.Load) []load {
	all := make([]load, len(loads))
	for i, l := range loads {
		all[i] = load{l, l.Set().Bulk(s.in.Items) / s.in.Bins[l.Bin].Size.Bulk()}
	}
	return all
}

// choose takes a few bins out of the solution: mostly the least-filled one first, then others at random.
func (s *Search) choose() (kept, emptied []load) {
	kept = slices.Clone(s.loads)
	for n := 1 + s.random.IntN(mostBins) + s.random.IntN(2); len(emptied) < min(n, mostBins) && len(kept) > 0; {
		i := s.random.IntN(len(kept))
		if len(emptied) == 0 && s.random.IntN(4) > 0 {
			for j, l := range kept {
				if l.fill < kept[i].fill {
					i = j
				}
			}
		}
		one := kept[i]
		one.Count = 1
		emptied = append(emptied, one)
		if kept[i].Count--; kept[i].Count == 0 {
			kept = slices.Delete(kept, i, i+1)
		}
	}
	return kept, emptied
}

func (s *Search) boxesOf(emptied []load) model.Set {
	counts := s.left.Counts(len(s.in.Items))
	for _, l := range emptied {
		for _, block := range l.Blocks {
			counts[block.Item] += block.Count()
		}
	}
	return model.NewSet(counts)
}

// withStock returns the instance with the bins that the kept loads leave. Now and then it holds one type
// back, so that the filler's favourite is not the only one tried.
func (s *Search) withStock(kept []load) *model.Instance {
	in := *s.in
	in.Bins = slices.Clone(in.Bins)
	for b := range in.Bins {
		in.Bins[b].Count = new(s.in.Stock(b))
	}
	for _, l := range kept {
		*in.Bins[l.Bin].Count -= l.Count
	}
	if len(in.Bins) > 1 && in.Objective == model.Cost && s.random.IntN(2) == 0 {
		*in.Bins[s.random.IntN(len(in.Bins))].Count = 0
	}
	return &in
}

// A rating judges a part of a solution.
type rating struct {
	loss   float64
	spread float64 // the sum of the squared fills
}

func (s *Search) rate(loads []load, left model.Set) (r rating) {
	cost := int64(0)
	for _, l := range loads {
		cost += s.in.Bins[l.Bin].Cost * int64(l.Count)
		r.spread += l.fill * l.fill * float64(l.Count)
	}
	if s.in.Objective == model.Cost {
		if r.loss = float64(cost); len(left) > 0 {
			r.loss = math.Inf(1)
		}
		return r
	}
	for _, c := range left {
		r.loss += s.values[c.Item] * float64(c.Count)
	}
	return r
}
