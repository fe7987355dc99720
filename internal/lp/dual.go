package lp

// This file is the dual simplex, with the pricing of Forrest and Goldfarb, "Steepest-Edge Simplex Algorithms
// for Linear Programming", and Harris's ratio test. It runs on shifted costs, under which every reduced cost
// has the right sign and is not zero. So every step raises the dual objective, and no basis comes back.

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// minEdge keeps rounding from taking a squared norm to zero.
const minEdge = 1e-12

func (s *simplex) startDual() {
	w := &s.set
	for slot, sign := range w.direction {
		w.reduced[slot] = sign * (math.Abs(w.reduced[slot]) + s.jitter())
	}
	s.effort += s.inverse.rowNorms(s.edges) + effortEntry*len(w.direction)
	s.phase = dualPivoting
	s.repairs++
}

func (s *simplex) dualStep() {
	r := s.leaving()
	if r == absent {
		s.phase = assessing
		return
	}
	w := &s.set
	excess := s.vars[s.basis[r]].excess()
	sign := math.Copysign(1, excess)
	s.effort += s.inverse.row(s.row, r)
	s.computePivotRow()
	for slot := s.dualBlocking(sign); slot != absent; slot = s.dualBlocking(sign) {
		q := w.members[slot]
		s.effort += s.inverse.solveSparse(s.column, s.vars[q].entries)
		if s.trustPivot(q, r) {
			s.dualPivot(slot, r, excess)
			return
		}
		if s.inversion == due {
			return
		}
		w.pivotRow[slot] = 0
	}
	if !s.admitMending(sign) {
		s.confirmInfeasible(r)
	}
}

// leaving returns the position whose violation is greatest for the length of its edge, or absent.
func (s *simplex) leaving() int {
	best, steepest := absent, 0.0
	for r, j := range s.basis {
		if excess := math.Abs(s.vars[j].excess()); excess > s.leeway && excess*excess > steepest*s.edges[r] {
			best, steepest = r, excess*excess/s.edges[r]
		}
	}
	s.effort += 2 * effortScan * len(s.basis)
	return best
}

// dualBlocking returns the slot of the variable to enter, or absent. Among those whose reduced cost reaches
// zero first, within the tolerance, it takes the largest pivot. The sign is that of the leaving variable's excess.
func (s *simplex) dualBlocking(sign float64) int {
	w := &s.set
	s.orientFree(w.pivotRow, sign)
	reach := math.MaxFloat64
	s.candidates = s.candidates[:0]
	direction, reduced := w.direction[:len(w.pivotRow)], w.reduced[:len(w.pivotRow)]
	for slot, a := range w.pivotRow {
		size, room := sign*a*direction[slot], reduced[slot]*direction[slot]
		if room < reach*size && size > pivotTolerance {
			s.candidates = append(s.candidates, slot)
			reach = min(reach, (max(0, room)+dualTolerance)/size)
		}
	}
	s.effort += effortScan * len(w.pivotRow)
	best, pivot := absent, 0.0
	for _, slot := range s.candidates {
		if size := math.Abs(w.pivotRow[slot]); size > pivot && reduced[slot]*direction[slot]/size <= reach {
			best, pivot = slot, size
		}
	}
	return best
}

func (s *simplex) dualPivot(slot, r int, excess float64) {
	w := &s.set
	if w.reduced[slot]*w.direction[slot] <= 0 {
		w.reduced[slot] = w.direction[slot] * dualTolerance * s.jitter() / perturbation
	}
	q := w.members[slot]
	s.move(q, excess/s.column[r])
	s.updateReduced(slot, r)
	s.updateEdges(r)
	s.exchange(q, r)
}

// updateEdges carries the squared norms of the rows of the inverse across the pivot in position r.
func (s *simplex) updateEdges(r int) {
	products := s.terms
	s.effort += s.inverse.solve(products, s.row) + effortScan*len(s.edges)
	norm, scale := floats.Dot(s.row, s.row), 1/s.column[r]
	for k, a := range s.column {
		ratio := a * scale
		s.edges[k] = max(minEdge, s.edges[k]+ratio*(ratio*norm-2*products[k]))
	}
	s.edges[r] = norm * scale * scale
}

// confirmInfeasible ends the solve if the violation in position r, which no column can mend, is more than
// rounding explains. Otherwise the solve puts up with it. s.row must be row r of the inverse.
func (s *simplex) confirmInfeasible(r int) {
	v := &s.vars[s.basis[r]]
	before := v.excess()
	s.restoreLimits()
	if !s.refineValues() && s.updates > 0 {
		s.inversion = due
		return
	}
	noise := 0.0
	for i, value := range s.row {
		noise += roundoff * math.Abs(value) * s.terms[i]
	}
	switch excess := v.excess(); {
	case excess*before <= 0:
	case math.Abs(excess) > proofTolerance+noise:
		s.finish(Infeasible)
	default:
		s.leeway = max(s.leeway, 2*math.Abs(excess))
	}
}
