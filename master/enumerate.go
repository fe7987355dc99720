package master

import (
	"context"
	"math"

	"github.com/packbound/packbound/internal/meter"
)

// mostEnumerated is the number of columns of one bin type beyond which the gap is not small.
const mostEnumerated = 1000

// withinGap returns the prices of the last solve with each threshold lowered by the gap between the LP and
// the next better solution, or false if the LP leaves no room for one. The reduced costs of a solution's
// columns add up to at most that gap, so the columns under these thresholds are fixed to zero.
func (m *Master) withinGap() (prices, bool) {
	gap := float64(m.Incumbent.Cutoff()-m.Loss.step) - m.solver.Objective()*m.Loss.unit
	p := m.prices()
	room := int64(min(math.Ldexp(max(0, gap), -p.exponent), 1<<60))
	for b := range p.thresholds {
		p.thresholds[b] -= room + p.thresholds[b]>>20
	}
	return p, gap >= -objectiveTolerance*m.Loss.unit*(1+m.solver.Objective())
}

// Enumerate adds to the pool the columns that can still be part of a better solution, if the gap is under
// the cost of a bin. Pricing alone finds just the columns that some LP wants, and an integer solution often
// needs others. It follows a [Master.Generate] that converged, and returns the work spent.
func (m *Master) Enumerate(ctx context.Context, work int64) int64 {
	if !m.solved {
		return 0
	}
	budget := meter.New(ctx, work)
	p, open := m.withinGap()
	for b, stock := range m.stock {
		if open && stock > 0 && p.thresholds[b] > 0 && budget.Spend(1) {
			columns, spent := m.Pricer.Enumerate(ctx, m.pricingProblem(p, b, work/int64(len(m.stock))), mostEnumerated)
			budget.Spend(spent)
			for _, c := range columns {
				m.Pool.Add(c)
			}
		}
	}
	return budget.Spent()
}
