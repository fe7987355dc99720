package master

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/packbound/packbound/internal/lp"
	"github.com/packbound/packbound/internal/meter"
	"github.com/packbound/packbound/model"
	"github.com/packbound/packbound/pricing"
)

const (
	// diveBigM is the cost of leaving a box uncovered where the LP only serves solutions.
	diveBigM = 64
	// diveDiscrepancies limits how often one dive backs up and takes the next best column.
	diveDiscrepancies = 2
	// diveNoise is how far chance moves a column's amount when the columns are ranked.
	diveNoise = 0.3
)

// A Diver looks for solutions with packed columns alone. It solves the LP with heuristic pricing, fixes the
// column that the LP wants most, and goes on with the demand that is left, backing up a few times (Sadykov,
// Vanderbeck, Pessoa, Tahiri and Uchoa, "Primal heuristics for branch and price: the assets of diving
// methods"). Each new dive prices with more work. It proves nothing, and is for one goroutine.
type Diver struct {
	m       *Master
	random  *rand.Rand
	effort  int64   // of one call to a pricing heuristic
	pending []stage // to be visited, last first
	current *stage  // the one whose LP is loaded
	start   []*pricing.Column
}

// A stage is a partial solution.
type stage struct {
	left          model.Set
	stock         []int
	loads         []model.Load
	cost          int64
	discrepancies int
	start         []*pricing.Column
	rounds        int // of pricing
}

// NewDiver returns a diver for the problem. If solver is nil it uses [Simplex].
func NewDiver(problem *Problem, solver *LP, seed uint64) *Diver {
	d := &Diver{m: New(problem, solver, seed), random: rand.New(rand.NewPCG(seed, 1)), effort: firstHeuristicWork / 2}
	d.m.packedOnly = true
	return d
}

// Dive goes on diving for about the given work, and returns what it spent.
func (d *Diver) Dive(ctx context.Context, work int64) int64 {
	budget := meter.New(ctx, work)
	for budget.Spend(1) {
		if d.current == nil {
			d.next()
			budget.Spend(int64(20 + 3*len(d.m.slots)))
		}
		if d.converge(ctx, &budget) {
			d.descend(ctx, &budget)
			d.current = nil
		}
	}
	return budget.Spent()
}

// next loads the next stage, which starts a new dive if none is pending.
func (d *Diver) next() {
	if len(d.pending) == 0 {
		loss := d.m.Loss
		d.pending = append(d.pending, stage{left: loss.in.Demand(), stock: loss.stock(), discrepancies: diveDiscrepancies, start: d.start})
		d.effort = meter.Grown(d.effort, 2)
	}
	s := d.pending[len(d.pending)-1]
	d.current, d.pending = &s, d.pending[:len(d.pending)-1]
	d.m.load(Scope{Demand: s.left, Start: s.start}, s.stock)
	d.m.setBigM(diveBigM)
}

// converge takes one round of pricing, and reports whether the stage needs no more.
func (d *Diver) converge(ctx context.Context, budget *meter.Meter) bool {
	m, s := d.m, d.current
	status := m.solve(ctx, budget)
	if m.solved = status == lp.Optimal; !m.solved {
		return status != lp.Stopped || budget.Spend(0)
	}
	if s.rounds++; s.rounds > 30+3*m.rows {
		return true
	}
	p := m.prices()
	if m.pricePool(ctx, p, s.rounds <= 3, budget) {
		return false
	}
	// The budget may end between two bin types, which is no sign of convergence.
	return !m.priceHeuristically(ctx, p, d.effort, budget) && (len(m.stock) == 1 || budget.Spend(0))
}

// descend replaces the current stage by its children, unless its LP leaves no hope of a better solution.
func (d *Diver) descend(ctx context.Context, budget *meter.Meter) {
	m, s := d.m, d.current
	if !m.solved {
		return
	}
	uses, _ := m.uses()
	start := m.Columns()
	if len(s.loads) == 0 {
		d.start = start
	}
	if m.Loss.roundLP(m.solver.Objective()+float64(s.cost)/m.Loss.unit) >= m.Incumbent.Cutoff() {
		return
	}
	if len(uses) == 0 {
		m.Incumbent.Offer(s.loads)
	}
	ranked := d.rank(uses)
	for i, use := range slices.Backward(ranked[:min(len(ranked), s.discrepancies+1)]) {
		b := builder{Problem: m.Problem, left: s.left, loads: slices.Clip(s.loads)}
		b.add(ctx, use.Column, max(1, int(math.Floor(use.Amount+Integrality))-i))
		budget.Spend(b.work)
		child := stage{left: b.left, stock: slices.Clone(s.stock), loads: b.loads, cost: s.cost, discrepancies: s.discrepancies - i, start: start}
		for _, load := range b.loads[len(s.loads):] {
			child.stock[load.Bin] -= load.Count
			child.cost += m.Loss.costs[load.Bin] * int64(load.Count)
		}
		switch {
		case len(b.left) == 0:
			m.Incumbent.Offer(b.loads)
		case len(b.loads) > len(s.loads):
			d.pending = append(d.pending, child)
		}
	}
}

// rank orders the columns by their amounts, with some noise.
func (d *Diver) rank(uses []Use) []Use {
	keys := make(map[*pricing.Column]float64, len(uses))
	for _, use := range uses {
		keys[use.Column] = use.Amount + diveNoise*d.random.Float64()
	}
	slices.SortStableFunc(uses, func(a, b Use) int { return cmp.Compare(keys[b.Column], keys[a.Column]) })
	return uses
}
