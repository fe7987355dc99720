package lp

// This file keeps the basis accurate. The inverse is rebuilt by Gauss-Jordan elimination at intervals and
// whenever a check fails, and values and duals are polished by iterative refinement, so that their accuracy
// does not depend on how many pivots the inverse has seen.

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	minUpdates    = 100 // the inverse is rebuilt after minUpdates + updatesPerRow·m pivots
	updatesPerRow = 8

	maxRefinements    = 4
	residualTolerance = 1e-10 // the share of its terms that an equation may still miss by after those
	stalePivotError   = 1e-6  // the relative error in a pivot that calls for a new inverse
	freshPivotError   = 1e-2  // the relative error at which a new inverse's pivot counts as zero
)

// An inversion is the state of the inverse. Rebuilding takes a step for each column, so that it can be stopped.
type inversion uint8

const (
	due inversion = iota
	underWay
	current
)

// growBasis adds j, the logical variable of a new row, to the basis.
func (s *simplex) growBasis(j int) {
	if s.inversion == current {
		row := s.vars[j].logicalOfRow
		s.border = s.border[:0]
		for r, k := range s.basis {
			for _, e := range slices.Backward(s.vars[k].entries) {
				if e.Index != row {
					break
				}
				s.border = append(s.border, Entry{r, e.Value})
			}
		}
		s.effort += s.inverse.border(s.border)
	} else {
		s.inversion = due
	}
	s.basis = append(s.basis, j)
	s.sizeScratch()
}

func (s *simplex) sizeScratch() {
	m := len(s.basis)
	s.column, s.row, s.edges = zeros(s.column, m), zeros(s.row, m), zeros(s.edges, m)
	s.residual, s.terms = zeros(s.residual, m), zeros(s.terms, m)
}

// startInversion goes back to the basis of logical variables, and queues the basic columns, the sparsest first.
func (s *simplex) startInversion() {
	s.effort += s.inverse.reset(len(s.rows))
	copy(s.basis, s.logicals)
	s.waiting = s.waiting[:0]
	for _, j := range s.set.members {
		if v := &s.vars[j]; v.place == basic && v.logicalOfRow == absent {
			s.waiting = append(s.waiting, j)
		}
	}
	slices.SortFunc(s.waiting, func(a, b int) int {
		return cmp.Or(len(s.vars[b].entries)-len(s.vars[a].entries), b-a)
	})
	s.inversion = underWay
}

// continueInversion brings in one column, in the place of a logical variable that is not basic. A column that
// depends on those before it leaves the basis, and a logical variable stays in its stead.
func (s *simplex) continueInversion() {
	if len(s.waiting) == 0 {
		s.endInversion()
		return
	}
	q := s.waiting[len(s.waiting)-1]
	s.waiting = s.waiting[:len(s.waiting)-1]
	s.effort += s.inverse.solveSparse(s.column, s.vars[q].entries) + effortScan*len(s.basis)
	best, size := absent, pivotTolerance
	for r, a := range s.column {
		if math.Abs(a) > size && s.vars[s.basis[r]].place != basic {
			best, size = r, math.Abs(a)
		}
	}
	if best == absent {
		s.rest(q)
		return
	}
	s.effort += s.inverse.row(s.row, best)
	s.effort += s.inverse.pivot(best, s.column, s.row)
	s.basis[best] = q
}

func (s *simplex) endInversion() {
	s.inversion, s.updates = current, 0
	for _, j := range s.basis {
		if s.vars[j].place != basic {
			s.setPlace(j, basic)
			s.phase = assessing
		}
	}
	if s.phase != assessing {
		s.refineValues()
	}
	if s.phase == dualPivoting {
		s.effort += s.inverse.rowNorms(s.edges)
	}
}

// refineValues corrects the basic values until Ax − s = 0, and reports whether it got there.
func (s *simplex) refineValues() bool {
	for pass := 0; ; pass++ {
		clear(s.residual)
		clear(s.terms)
		for _, j := range s.set.members {
			if v := &s.vars[j]; v.value != 0 {
				s.subtract(v.entries, v.value)
			}
		}
		s.effort += effortScan * len(s.set.members)
		if miss := s.miss(); miss <= roundoff || pass == maxRefinements {
			s.leeway = max(s.leeway, primalTolerance)
			return miss <= residualTolerance
		}
		s.effort += s.inverse.solve(s.column, s.residual)
		for r, j := range s.basis {
			s.vars[j].value += s.column[r]
		}
	}
}

// refineDuals corrects the duals until the basic variables have no reduced cost, and reports whether it got there.
func (s *simplex) refineDuals() bool {
	for pass := 0; ; pass++ {
		for _, j := range s.basis {
			if row := s.vars[j].logicalOfRow; row != absent {
				s.duals[row] = 0
			}
		}
		for r, j := range s.basis {
			entries := s.vars[j].entries
			s.residual[r], s.terms[r] = s.cost[j]-dot(entries, s.duals), dotSize(entries, s.duals)
			s.effort += 2*effortSparse*len(entries) + effortCall
		}
		if miss := s.miss(); miss <= roundoff || pass == maxRefinements {
			return miss <= residualTolerance
		}
		for i, column := range s.inverse {
			s.duals[i] += floats.Dot(s.residual, column)
		}
		s.effort += len(s.basis) * (len(s.basis) + effortCall)
	}
}

// subtract takes a multiple of a column from s.residual, and adds the magnitudes to s.terms.
func (s *simplex) subtract(entries []Entry, times float64) {
	for _, e := range entries {
		s.residual[e.Index] -= times * e.Value
		s.terms[e.Index] += math.Abs(times * e.Value)
	}
	s.effort += 2*effortSparse*len(entries) + effortCall
}

// miss returns the largest residual as a share of its terms, or NaN if one is not a number.
func (s *simplex) miss() float64 {
	worst := 0.0
	for i, residual := range s.residual {
		worst = max(worst, math.Abs(residual)/(1+s.terms[i]))
	}
	return worst
}

// trustPivot reports whether s.column[r] is a true entry of the tableau for variable q, and not rounding error.
// s.row must be row r of the inverse. If not, and the inverse could be better, a new one is ordered.
func (s *simplex) trustPivot(q, r int) bool {
	size := math.Abs(s.column[r])
	if size > doubtfulPivot*max(1, largest(s.column)) {
		return true
	}
	clear(s.residual)
	clear(s.terms)
	s.subtract(s.vars[q].entries, -1)
	for k, j := range s.basis {
		s.subtract(s.vars[j].entries, s.column[k])
	}
	doubt := math.Abs(floats.Dot(s.row, s.residual))
	for i, value := range s.row {
		doubt += roundoff * math.Abs(value) * s.terms[i]
	}
	switch {
	case doubt < stalePivotError*size:
		return true
	case s.updates > 0:
		s.inversion = due
		return false
	}
	return doubt < freshPivotError*size
}
