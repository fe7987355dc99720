package engine

import (
	"cmp"
	"context"
	"math/big"
	"slices"
	"time"

	"github.com/packbound/packbound/bounds"
	"github.com/packbound/packbound/master"
	"github.com/packbound/packbound/model"
	"github.com/packbound/packbound/onebin"
)

const (
	// mostGeometricItems is the number of items beyond which a solve skips the bounds that count bins.
	mostGeometricItems = 2000
	// boundCheck is the budget with which Bound checks the columns of the root LP.
	boundCheck = 256 * onebin.FirstBudget
)

// A formula is a bound that needs no search. It returns a bound on the loss, or nil if there is no solution.
type formula struct {
	name  string
	prove func() *big.Rat
}

// formulas returns the objective's bounds, cheapest first. The thorough ones take longer.
func (r *run) formulas(thorough bool) []formula {
	if r.in.Objective == model.Value {
		return []formula{{"l0", func() *big.Rat {
			values, _, _ := r.in.Values()
			most := bounds.MostValue(r.in, r.frames, values)
			return most.Sub(big.NewRat(r.measure.total, 1), most)
		}}}
	}
	continuous := func(bound *big.Rat, _ bool) *big.Rat { return bound }
	all := []formula{
		{"l0", func() *big.Rat { return continuous(bounds.L0(r.in)) }},
		{"shrunk", func() *big.Rat { return continuous(bounds.Shrunk(r.in, r.frames)) }},
	}
	if len(r.demand) > mostGeometricItems && !thorough {
		return all
	}
	frame := r.enclosingFrame()
	counted := func(name string, bins func(model.Set) *big.Rat) formula {
		return formula{name, func() *big.Rat {
			if len(r.demand) == 0 {
				return new(big.Rat)
			}
			return r.cheapest(bins(r.demand))
		}}
	}
	whole := func(bins func(model.Set) int64) func(model.Set) *big.Rat {
		return func(set model.Set) *big.Rat { return big.NewRat(bins(set), 1) }
	}
	return append(all, counted("l1", whole(frame.L1)), counted("l2", whole(frame.L2)), counted("cubes", whole(frame.Cubes)),
		counted("dff", func(set model.Set) *big.Rat {
			product, _ := frame.Tightest(set, thorough)
			return product.Row().Bins(set)
		}))
}

// enclosingFrame returns the frame of a bin that contains every type, so that no solution has fewer bins
// than that one needs.
func (r *run) enclosingFrame() *bounds.Frame {
	if len(r.frames) == 1 {
		return r.frames[0]
	}
	var enclosing model.Bin
	for _, bin := range r.in.Bins {
		for axis, side := range bin.Size {
			enclosing.Size[axis] = max(enclosing.Size[axis], side)
		}
	}
	return bounds.NewFrame(r.in, &enclosing, r.demand)
}

// cheapest returns a bound on the cost of at least the given number of bins.
func (r *run) cheapest(bins *big.Rat) *big.Rat {
	least := slices.MinFunc(r.in.Bins, func(a, b model.Bin) int { return cmp.Compare(a.Cost, b.Cost) }).Cost
	if len(r.in.Bins) > 1 {
		bins.SetInt64(bounds.Ceil(bins, 1))
	}
	return bins.Mul(bins, big.NewRat(least, 1))
}

func (r *run) round(bound *big.Rat) int64 {
	if bound == nil {
		return master.Infinite
	}
	return r.problem.Loss.RoundUp(bound)
}

// quickBound returns the best of the formulas.
func (r *run) quickBound(ctx context.Context) int64 {
	if r.Certificate != nil {
		return r.certifiableBound()
	}
	best := int64(0)
	for i, f := range r.formulas(false) {
		if i == 0 || ctx.Err() == nil {
			best = max(best, r.round(f.prove()))
		}
	}
	return best
}

// Bound returns each bound by name. The last three come from column generation at the root, which the
// time limit may cut short; they hold all the same.
func Bound(ctx context.Context, in *model.Instance, options Options) ([]NamedBound, error) {
	j, err := newJob(in, options)
	if err != nil {
		return nil, err
	}
	if j.reason != "" {
		return []NamedBound{{Name: "size", Infeasible: true, Elapsed: time.Since(j.started)}}, nil
	}
	ctx, cancel := j.limit(ctx)
	defer cancel()
	r, err := newRun(j)
	if err != nil {
		return nil, err
	}
	defer r.close()
	if r.problem == nil {
		return r.stripBounds(ctx), nil
	}
	var all []NamedBound
	for i, f := range r.formulas(true) {
		if started := time.Now(); i == 0 || len(r.demand) <= mostGeometricItems || ctx.Err() == nil {
			all = append(all, r.named(f.name, f.prove(), started))
		}
	}
	return append(all, r.rootBounds(ctx)...), nil
}

func (r *run) named(name string, bound *big.Rat, started time.Time) NamedBound {
	named := NamedBound{Name: name, Value: r.measure.value(r.round(bound)), Elapsed: time.Since(started)}
	if named.Infeasible = named.Value == nil; !named.Infeasible {
		loss, _ := bound.Float64()
		named.Unrounded = r.measure.unrounded(loss)
	}
	return named
}

// lenient is an incumbent whose cutoff lets its own solution through, so that the LP is solved to its end.
type lenient struct {
	*incumbent
}

func (l lenient) Cutoff() int64 { return min(l.incumbent.Cutoff(), master.Infinite-1) + 1 }

// rootBounds returns the best Lagrangian and Farley bounds that column generation meets, and the better of
// the two, which is the value of the root LP if it converges.
func (r *run) rootBounds(ctx context.Context) []NamedBound {
	started := time.Now()
	proofs := master.Proofs{Lagrangian: new(big.Rat), Farley: new(big.Rat)}
	if r.suitsMaster() && len(r.demand) > 0 {
		r.firstSolution(ctx)
		r.problem.Incumbent = lenient{r.inc}
		m, work := master.New(r.problem, r.solver(), r.Seed), int64(0)
		for _, demand := range append(r.cores(), r.demand) {
			goal := master.Goal{Check: 4 * onebin.FirstBudget, Work: longestSlice, Proofs: &proofs}
			if len(demand) == len(r.demand) {
				goal.Check, goal.Exact = boundCheck, true
			}
			m.Load(master.Scope{Demand: demand, Start: m.Columns()})
			for status := master.Paused; status == master.Paused && ctx.Err() == nil && (r.NodeLimit == 0 || work/nodeWork < int64(r.NodeLimit)); {
				outcome := m.Generate(ctx, goal)
				status, work = outcome.Status, work+outcome.Work
			}
		}
	}
	if r.in.Objective == model.Value {
		return []NamedBound{r.named("lp", proofs.Lagrangian, started)}
	}
	return []NamedBound{r.named("lagrangian", proofs.Lagrangian, started), r.named("farley", proofs.Farley, started), r.named("lp", proofs.Best(), started)}
}
