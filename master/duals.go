package master

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/packbound/packbound/pricing"
)

// dualBits is the size of the largest scaled dual, where the demand leaves room for it.
const dualBits = 52

// prices are duals as integers.
type prices struct {
	pricing.Duals
	// exponent says that one unit of the duals is a loss of 2^exponent.
	exponent int
	// thresholds holds, per bin type, the worth above which a column improves the LP.
	thresholds []int64
}

// A point is a choice of duals in the LP's units. Each has the sign that its row allows, whatever the LP said.
type point struct {
	items, stocks, decisions []float64
}

// point returns the duals of the last solve.
func (r *restricted) point() point {
	y := r.solver.Duals()
	dual := func(row int, least, most float64) float64 {
		if row < 0 || !(math.Abs(y[row]) > dualTolerance && math.Abs(y[row]) < lastBigM*lastBigM) {
			return 0
		}
		return max(least, min(most, y[row]))
	}
	inf, least := math.Inf(1), 0.0
	if r.scope.Partition {
		least = -inf
	}
	p := point{make([]float64, len(r.itemRow)), make([]float64, len(r.stockRow)), make([]float64, len(r.decisionRow))}
	for t, row := range r.itemRow {
		p.items[t] = dual(row, least, inf)
	}
	for b, row := range r.stockRow {
		p.stocks[b] = dual(row, -inf, 0)
	}
	for j, row := range r.decisionRow {
		if r.scope.Decisions[j].Kind == pricing.AtMost {
			p.decisions[j] = dual(row, -inf, 0)
		} else {
			p.decisions[j] = dual(row, 0, inf)
		}
	}
	return p
}

// objective returns the duals' product with the right-hand sides.
func (r *restricted) objective(p point) float64 {
	total := 0.0
	for _, c := range r.scope.Demand {
		total += p.items[c.Item] * float64(c.Count)
	}
	for b, mu := range p.stocks {
		total += mu * float64(r.stock[b])
	}
	for j, sigma := range p.decisions {
		total += sigma * float64(r.scope.Decisions[j].Count)
	}
	return total
}

// prices scales the duals of the last solve.
func (r *restricted) prices() prices { return r.scale(r.point()) }

func (r *restricted) scale(y point) prices {
	loss, inf := r.Loss, math.Inf(1)
	_, top := math.Frexp(loss.unit * max(1, floats.Norm(y.items, inf), floats.Norm(y.stocks, inf), floats.Norm(y.decisions, inf)))
	_, terms := math.Frexp(float64(r.scope.Demand.Boxes() + len(r.scope.Decisions) + 2))
	p := prices{exponent: top - min(dualBits, 60-terms)}
	factor := math.Ldexp(loss.unit, -p.exponent)
	scaled := func(dual float64) int64 { return int64(math.Round(dual * factor)) }
	p.Items, p.Decisions = make([]int64, len(y.items)), make([]int64, len(y.decisions))
	for _, c := range r.scope.Demand {
		if p.Items[c.Item] = scaled(y.items[c.Item]); loss.penalties != nil {
			p.Items[c.Item] = min(p.Items[c.Item], shifted(loss.penalties[c.Item], -p.exponent))
		}
	}
	for j, sigma := range y.decisions {
		p.Decisions[j] = scaled(sigma)
	}
	// Every bin of a solution may fall short by the tolerance, so in all it must stay under one step of the loss.
	boxes := r.scope.Demand.Boxes()
	tolerance := max(int64(min(boxes, 64)), scaled(min(priceTolerance, float64(loss.step)/loss.unit/float64(8*boxes+8))))
	for b, mu := range y.stocks {
		p.thresholds = append(p.thresholds, scaled(r.cost(b)-mu)+tolerance)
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
