package master

import (
	"math"
	"math/big"

	"github.com/packbound/packbound/bounds"
	"github.com/packbound/packbound/pricing"
)

// An Argument is what a bound for a scope rests on: integer duals, and what pricing proved under them.
type Argument struct {
	Bound int64 // rounded, and at most the cutoff of the time
	pricing.Duals
	Exponent int     // one unit of the duals is a loss of 2^Exponent
	Worth    []int64 // per bin type, no packing that the scope allows is worth more
}

// Proofs are unrounded lower bounds on the loss of the solutions that beat the cutoff. A nil bound says
// that there are none.
type Proofs struct {
	Lagrangian, Farley *big.Rat
}

// Best returns the higher of the two.
func (p Proofs) Best() *big.Rat { return higher(p.Lagrangian, p.Farley) }

func (p *Proofs) raise(other Proofs) {
	p.Lagrangian, p.Farley = higher(p.Lagrangian, other.Lagrangian), higher(p.Farley, other.Farley)
}

func higher(a, b *big.Rat) *big.Rat {
	if a == nil || b != nil && a.Cmp(b) >= 0 {
		return a
	}
	return b
}

// prove returns the bounds that follow if no packing of bin type b is worth more than worth[b].
//
// The stocks stay in the relaxation as limits, so their duals play no part. Under the objective value no dual
// exceeds its item's penalty, so leaving a box behind never lowers the Lagrangian; that holds at the duals'
// own scale, which is why Farley's scaling is for the objective cost alone.
func (r *restricted) prove(p prices, worth []int64, cutoff int64) Proofs {
	relaxation := bounds.Relaxation{Dual: new(big.Int)}
	var term, factor big.Int
	add := func(dual int64, count int) {
		relaxation.Dual.Add(relaxation.Dual, term.Mul(term.SetInt64(dual), factor.SetInt64(int64(count))))
	}
	for _, c := range r.scope.Demand {
		add(p.Items[c.Item], c.Count)
	}
	for j, d := range r.scope.Decisions {
		add(p.Decisions[j], d.Count)
	}
	for b, cost := range r.Loss.costs {
		most := int64(min(r.stock[b], r.scope.Demand.Boxes())) // no bin need be empty
		if cost > 0 {
			most = min(most, max(0, cutoff-1)/cost)
		}
		relaxation.Bins = append(relaxation.Bins, bounds.PricedBin{Cost: cost, Worth: worth[b], Most: most})
	}
	lagrangian := relaxation.Lagrangian(new(big.Rat).SetFloat64(math.Ldexp(1, p.exponent)))
	switch {
	case r.Loss.penalties != nil:
		return Proofs{lagrangian, new(big.Rat)}
	case relaxation.Infeasible():
		return Proofs{lagrangian, nil}
	default:
		return Proofs{lagrangian, relaxation.Farley()}
	}
}
