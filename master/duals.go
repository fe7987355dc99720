package master

import (
	"cmp"
	"math"
	"slices"

	"github.com/packbound/packbound/internal/meter"
	"github.com/packbound/packbound/pricing"
)

// dualBits is the size of the largest scaled dual, where the demand leaves room for it.
const dualBits = 44

// prices are the LP's duals as integers. Each has the sign that its row allows, whatever the LP said.
type prices struct {
	pricing.Duals
	// exponent says that one unit of the duals is a loss of 2^exponent.
	exponent int
	// thresholds holds, per bin type, the worth above which a column improves the LP.
	thresholds []int64
	// limited says that a stock of bins has a dual.
	limited bool
}

// prices scales the duals of the last solve.
func (r *restricted) prices() prices {
	y, loss := r.solver.Duals(), r.Loss
	largest := 1.0
	for _, dual := range y {
		if size := math.Abs(dual); size > largest && !math.IsInf(size, 0) {
			largest = size
		}
	}
	_, top := math.Frexp(largest * loss.unit)
	_, terms := math.Frexp(float64(r.scope.Demand.Boxes() + len(r.scope.Decisions) + 2))
	p := prices{exponent: top - min(dualBits, 60-terms)}
	scaled := func(dual float64) int64 {
		if !(math.Abs(dual) <= largest) {
			return 0
		}
		return int64(math.Round(math.Ldexp(dual*loss.unit, -p.exponent)))
	}
	tolerance := max(1, scaled(priceTolerance))
	p.Items, p.Decisions = make([]int64, len(r.itemRow)), make([]int64, len(r.decisionRow))
	for _, c := range r.scope.Demand {
		pi := scaled(y[r.itemRow[c.Item]])
		if pi < 0 && !r.scope.Partition || math.Abs(y[r.itemRow[c.Item]]) < priceTolerance*1e-3 {
			pi = 0
		}
		if loss.penalties != nil {
			pi = min(pi, shifted(loss.penalties[c.Item], -p.exponent))
		}
		p.Items[c.Item] = pi
	}
	for j, d := range r.scope.Decisions {
		if d.Kind == pricing.AtMost {
			p.Decisions[j] = min(0, scaled(y[r.decisionRow[j]]))
		} else if d.Kind == pricing.AtLeast {
			p.Decisions[j] = max(0, scaled(y[r.decisionRow[j]]))
		}
	}
	for b, row := range r.stockRow {
		mu := int64(0)
		if row >= 0 {
			mu = min(0, scaled(y[row]))
		}
		p.thresholds, p.limited = append(p.thresholds, scaled(r.cost(b))-mu+tolerance), p.limited || mu < -tolerance
	}
	return p
}

// shifted returns x·2^n rounded down.
func shifted(x int64, n int) int64 {
	if n < 0 {
		return x >> -n
	}
	return x << n
}

// A gain is by how much a column beats its threshold.
type gain struct {
	column *pricing.Column
	amount int64
}

func byFallingGain(a, b gain) int { return cmp.Compare(b.amount, a.amount) }

// pricePool admits the best of the pool's improving columns, from all of it or from what is new since the
// last call. It reports whether there were any.
func (r *restricted) pricePool(p prices, all bool, budget *meter.Meter) bool {
	return r.admitBest(r.gainsInPool(p, all, budget), 10+r.rows)
}

// gainsInPool returns the usable columns that beat their thresholds, best first.
func (r *restricted) gainsInPool(p prices, all bool, budget *meter.Meter) []gain {
	if all {
		r.seen = 0
	}
	var columns []*pricing.Column
	columns, r.seen = r.Pool.since(r.seen)
	budget.Spend(int64(len(columns) / 6))
	var gains []gain
	for _, c := range columns {
		// Cutting a column down to the demand can only raise its worth where duals are negative, and
		// then missing it costs time alone.
		if p.Worth(r.scope.Decisions, c.Bin, c.Set) <= p.thresholds[c.Bin] {
			continue
		}
		budget.Spend(1)
		if set := r.usable(c); set != nil {
			if amount := p.Worth(r.scope.Decisions, c.Bin, set) - p.thresholds[c.Bin]; amount > 0 {
				gains = append(gains, gain{c, amount})
			}
		}
	}
	slices.SortStableFunc(gains, byFallingGain)
	budget.Spend(int64(len(gains)))
	return gains
}

func (r *restricted) admitBest(gains []gain, most int) bool {
	admitted := 0
	for i := 0; i < len(gains) && admitted < most; i++ {
		if r.admit(gains[i].column) {
			admitted++
		}
	}
	return admitted > 0
}

// promising returns the columns that the LP uses, and then those with the least reduced cost, up to n in all.
func (r *restricted) promising(n int) []*pricing.Column {
	p, primal := r.prices(), r.solver.Primal()
	var gains []gain
	for j, s := range r.slots {
		switch {
		case s.column == nil || s.closed:
		case primal[j] > Integrality:
			gains = append(gains, gain{s.column, math.MaxInt64})
		default:
			gains = append(gains, gain{s.column, p.Worth(r.scope.Decisions, s.column.Bin, s.set) - p.thresholds[s.column.Bin]})
		}
	}
	slices.SortStableFunc(gains, byFallingGain)
	columns := make([]*pricing.Column, min(n, len(gains)))
	for i := range columns {
		columns[i] = gains[i].column
	}
	return columns
}
