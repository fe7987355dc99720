package lp

import (
	"math"
	"slices"
)

// A variable is a column, or the logical variable of a row: s[i] in Ax − s = 0, whose limits are the row's.
type variable struct {
	entries      []Entry
	value        float64
	lo, hi       float64
	floor, roof  float64 // lo and hi, or a little wider while the primal simplex perturbs them
	place        place
	slot         int // in the working set, or absent
	logicalOfRow int // or absent
}

const absent = -1

// A place says where a variable stands in the basic solution.
type place uint8

const (
	atLower place = iota
	atUpper
	atZero // free, and not basic
	fixed
	basic
)

// direction returns the sign of the moves that a variable may make, or 0 if it cannot enter the basis.
// A free variable may also move the other way.
func (p place) direction() float64 {
	return [...]float64{atLower: 1, atUpper: -1, atZero: 1, fixed: 0, basic: 0}[p]
}

// rest makes v nonbasic, at the limit nearest to its value.
func (v *variable) rest() {
	switch {
	case v.lo >= v.hi:
		v.place, v.value = fixed, v.lo
	case math.IsInf(v.lo, -1) && math.IsInf(v.hi, 1):
		v.place, v.value = atZero, 0
	case v.value-v.lo <= v.hi-v.value:
		v.place, v.value = atLower, v.lo
	default:
		v.place, v.value = atUpper, v.hi
	}
}

// extend lengthens a list by one, and leaves in the new element whatever it held before the list was cut,
// so that its memory serves again.
func extend[T variable | []Entry | []float64](list []T) []T {
	return slices.Grow(list, 1)[:len(list)+1]
}

// zeros returns n zeros in the memory of v.
func zeros(v []float64, n int) []float64 {
	v = slices.Grow(v[:0], n)[:n]
	clear(v)
	return v
}

// addVariable appends a nonbasic variable with no entries, and returns its number.
func (s *simplex) addVariable(cost, lo, hi float64) int {
	j := len(s.vars)
	s.vars = extend(s.vars)
	v := &s.vars[j]
	*v = variable{entries: v.entries[:0], slot: absent, logicalOfRow: absent}
	s.cost = append(s.cost, cost)
	s.direction = append(s.direction, 0)
	s.setLimits(j, lo, hi)
	return j
}

func (s *simplex) addEntry(row, j int, value float64) {
	if value != 0 {
		s.vars[j].entries = append(s.vars[j].entries, Entry{row, value})
		s.rows[row] = append(s.rows[row], Entry{j, value})
		s.effort += effortEntry
	}
}

func (s *simplex) AddColumn(cost, lo, hi float64, entries []Entry) {
	j := s.addVariable(cost, lo, hi)
	s.columns = append(s.columns, j)
	s.vars[j].entries = slices.Grow(s.vars[j].entries, len(entries))
	for _, e := range entries {
		s.addEntry(e.Index, j, e.Value)
	}
}

func (s *simplex) AddRow(lo, hi float64, entries []Entry) {
	row, j := len(s.rows), s.addVariable(0, lo, hi)
	s.rows = extend(s.rows)
	s.rows[row] = s.rows[row][:0]
	s.logicals = append(s.logicals, j)
	s.duals = append(s.duals, 0)
	s.vars[j].logicalOfRow = row
	s.addEntry(row, j, -1)
	for _, e := range entries {
		s.addEntry(row, s.columns[e.Index], e.Value)
	}
	s.set.stale = true
	s.setPlace(j, basic)
	s.growBasis(j)
}

func (s *simplex) SetRowLimits(row int, lo, hi float64) { s.setLimits(s.logicals[row], lo, hi) }

func (s *simplex) SetColumnLimits(column int, lo, hi float64) { s.setLimits(s.columns[column], lo, hi) }

func (s *simplex) setLimits(j int, lo, hi float64) {
	v := &s.vars[j]
	if v.lo > v.hi {
		s.crossed--
	}
	if lo > hi {
		s.crossed++
	}
	v.lo, v.hi, v.floor, v.roof = lo, hi, lo, hi
	if v.place != basic {
		s.rest(j)
	}
	s.restart()
}

func (s *simplex) SetCost(column int, cost float64) {
	s.cost[s.columns[column]] = cost
	s.restart()
}

// rest makes variable j nonbasic, at the limit nearest to its value.
func (s *simplex) rest(j int) {
	s.vars[j].rest()
	s.setPlace(j, s.vars[j].place)
}

// setPlace records the place of variable j, and keeps the working set's promise to hold every variable
// that is basic, free or away from zero.
func (s *simplex) setPlace(j int, p place) {
	v := &s.vars[j]
	v.place = p
	s.direction[j] = p.direction()
	switch {
	case v.slot != absent:
		s.set.direction[v.slot] = s.direction[j]
	case v.essential():
		s.set.stale = true
		s.admit(j, 0)
	}
	if p == atZero {
		s.set.stale = true
	}
}

func (s *simplex) Objective() float64 {
	total := 0.0
	for _, j := range s.set.members {
		total += s.cost[j] * s.vars[j].value
	}
	return total
}

func (s *simplex) Primal() []float64 {
	s.primal = zeros(s.primal, len(s.columns))
	for _, j := range s.set.members {
		if v := &s.vars[j]; v.value != 0 && v.logicalOfRow == absent {
			column, _ := slices.BinarySearch(s.columns, j)
			s.primal[column] = v.value
		}
	}
	return s.primal
}

func (s *simplex) Duals() []float64 {
	s.reported = append(s.reported[:0], s.duals...)
	return s.reported
}

func (s *simplex) Clear() {
	s.vars, s.cost, s.direction = s.vars[:0], s.cost[:0], s.direction[:0]
	s.rows, s.columns, s.logicals = s.rows[:0], s.columns[:0], s.logicals[:0]
	s.basis, s.duals = s.basis[:0], s.duals[:0]
	s.crossed, s.seen, s.effort = 0, 0, 0
	s.inversion = due
	s.set.truncate(0)
	s.sizeScratch()
	s.random.Seed(0, 0)
	s.restart()
}

func (s *simplex) Close() {}
