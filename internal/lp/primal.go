package lp

// This file is the primal simplex, with the Devex pricing and the two-pass ratio test of Harris, "Pivot
// Selection Methods of the Devex LP Code". After a run of pivots that move nothing, it widens the limits of
// the basic variables at random. From then on every step lowers the objective, so no basis comes back.

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	maxStalls = 20  // pivots in a row that move nothing, before limits are widened
	maxWeight = 1e3 // the Devex weight at which the reference framework starts afresh
)

func (s *simplex) startPrimal() {
	s.phase, s.stalls, s.perturbed = primalPivoting, 0, false
	s.set.resetWeights()
}

func (w *workingSet) resetWeights() {
	for slot := range w.weight {
		w.weight[slot] = 1
	}
}

func (s *simplex) primalStep() {
	w := &s.set
	slot := s.entering()
	if slot == absent {
		s.phase = assessing
		return
	}
	q, sign := w.members[slot], w.direction[slot]
	s.effort += s.inverse.solveSparse(s.column, s.vars[q].entries)
	r, step := s.blocking(sign)
	for ; r != absent; r, step = s.blocking(sign) {
		s.effort += s.inverse.row(s.row, r)
		if s.trustPivot(q, r) {
			break
		}
		if s.inversion == due {
			return
		}
		s.column[r] = 0
	}
	switch v := &s.vars[q]; {
	case step > v.hi-v.lo:
		s.flip(q, sign)
	case r == absent && math.IsInf(v.hi-v.lo, 1):
		s.confirmRay(slot)
	default:
		s.primalPivot(slot, r, step)
	}
}

// entering returns the slot of the variable whose edge looks steepest, or absent if none lowers the objective.
func (s *simplex) entering() int {
	w := &s.set
	s.orientFree(w.reduced, -1)
	best, steepest := absent, 0.0
	direction, weight := w.direction[:len(w.reduced)], w.weight[:len(w.reduced)]
	for slot, d := range w.reduced {
		// The signed square makes this one test, which seldom passes and so is well predicted.
		gain := -d * direction[slot]
		if slope := gain * math.Abs(gain); slope > steepest*weight[slot] && gain > dualTolerance {
			best, steepest = slot, slope/weight[slot]
		}
	}
	s.effort += effortScan * len(w.reduced)
	return best
}

// room returns how far v can go down, if rate is positive, or else up.
func (v *variable) room(rate float64) float64 {
	if rate > 0 {
		return v.value - v.floor
	}
	return v.roof - v.value
}

// blocking returns the position that stops the entering variable, and the length of its step. Among the
// positions that block within the tolerance, it takes the largest pivot. If none blocks, the step is infinite.
func (s *simplex) blocking(sign float64) (position int, step float64) {
	reach := math.Inf(1)
	s.candidates = s.candidates[:0]
	for r, a := range s.column {
		if size := math.Abs(a); size > pivotTolerance {
			if room := s.vars[s.basis[r]].room(sign * a); room < reach*size {
				s.candidates = append(s.candidates, r)
				reach = min(reach, max(0, room+primalTolerance/2)/size)
			}
		}
	}
	s.effort += 3 * effortScan * len(s.column)
	position, step = absent, math.Inf(1)
	pivot := 0.0
	for _, r := range s.candidates {
		size := math.Abs(s.column[r])
		if ratio := s.vars[s.basis[r]].room(sign*s.column[r]) / size; ratio <= reach && size > pivot {
			position, step, pivot = r, max(0, ratio), size
		}
	}
	return position, step
}

// flip takes the nonbasic variable q to its other limit.
func (s *simplex) flip(q int, sign float64) {
	v := &s.vars[q]
	s.move(q, sign*(v.hi-v.lo))
	if sign > 0 {
		s.setPlace(q, atUpper)
	} else {
		s.setPlace(q, atLower)
	}
}

// confirmRay ends the solve if the edge that nothing blocks truly lowers the objective.
func (s *simplex) confirmRay(slot int) {
	w := &s.set
	d := s.cost[w.members[slot]]
	size := math.Abs(d)
	for r, a := range s.column {
		if math.Abs(a) > pivotTolerance {
			d -= a * s.cost[s.basis[r]]
			size += math.Abs(a * s.cost[s.basis[r]])
		}
	}
	if d*w.direction[slot] < -dualTolerance-residualTolerance*size {
		s.finish(Unbounded)
	}
	w.reduced[slot] = 0
}

func (s *simplex) primalPivot(slot, r int, step float64) {
	w := &s.set
	q, pivot := w.members[slot], s.column[r]
	if step*math.Abs(pivot) > primalTolerance {
		s.stalls = 0
	} else if s.stalls++; s.stalls > maxStalls || s.perturbed {
		s.widenLimits()
		return
	}
	s.move(q, w.direction[slot]*step)
	s.computePivotRow()
	s.updateReduced(slot, r)
	s.updateWeights(slot, r)
	s.exchange(q, r)
}

// widenLimits gives room to every basic variable that is at a limit.
func (s *simplex) widenLimits() {
	for _, j := range s.basis {
		v := &s.vars[j]
		if v.value-v.floor <= 2*primalTolerance {
			v.floor = v.value - s.jitter()*(1+math.Abs(v.value)*widthPerUnit)
		}
		if v.roof-v.value <= 2*primalTolerance {
			v.roof = v.value + s.jitter()*(1+math.Abs(v.value)*widthPerUnit)
		}
	}
	s.perturbed = true
	s.effort += effortEntry * len(s.basis)
}

// widthPerUnit makes the widening of a limit grow with its size, so that rounding does not swallow it.
const widthPerUnit = 1e-4

// updateReduced carries the reduced costs across the pivot on the given slot and position.
func (s *simplex) updateReduced(slot, r int) {
	w := &s.set
	step := w.reduced[slot] / s.column[r]
	floats.AddScaled(w.reduced, -step, w.pivotRow)
	w.reduced[slot], w.reduced[s.vars[s.basis[r]].slot] = 0, -step
	s.effort += len(w.reduced)
}

func (s *simplex) updateWeights(slot, r int) {
	w := &s.set
	if w.weight[slot] > maxWeight {
		w.resetWeights()
	}
	scale := w.weight[slot] / (s.column[r] * s.column[r])
	weight := w.weight[:len(w.pivotRow)]
	for k, a := range w.pivotRow {
		// Positive numbers are ordered like their bits, and the integer maximum needs no branch.
		weight[k] = math.Float64frombits(max(math.Float64bits(weight[k]), math.Float64bits(a*a*scale)))
	}
	weight[s.vars[s.basis[r]].slot] = max(1, scale)
	s.effort += effortSparse * len(weight)
}
