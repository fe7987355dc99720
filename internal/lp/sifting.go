package lp

// This file chooses the columns that pivots look at. It is sifting (Bixby, Gregory, Lustig, Marsten and
// Shanno, "Very Large-Scale Linear Programming: A Case Study in Combining Interior Point and Simplex
// Methods"), with a working set that lasts from one solve to the next and also serves the dual simplex.

import (
	"math"
	"slices"
)

// The working set grows by at most a batch at a time, of minBatch + m columns. When it has more than
// trimAt batches of columns that it could do without, it keeps the best trimTo batches. Only new columns come in
// greater numbers, up to newBatches batches, which gives a cold solve's dual simplex enough to choose from.
const (
	minBatch   = 16
	trimAt     = 4
	trimTo     = 2
	newBatches = 16
)

// A workingSet holds, each in a slot, every essential variable and some promising ones.
type workingSet struct {
	members   []int
	direction []float64
	reduced   []float64 // the reduced cost, with any shift
	weight    []float64 // the Devex reference weight
	pivotRow  []float64

	rows  [][]Entry // the members' part of the matrix, indexed by slot
	free  []int     // the slots of free variables
	stale bool      // whether rows and free need to be rebuilt
}

// essential reports whether v must be in the working set.
func (v *variable) essential() bool {
	return v.value != 0 || v.place == basic || v.place == atZero || v.logicalOfRow != absent
}

func (w *workingSet) truncate(n int) {
	w.members, w.direction, w.reduced = w.members[:n], w.direction[:n], w.reduced[:n]
	w.weight, w.pivotRow = w.weight[:n], w.pivotRow[:n]
	w.stale = true
}

func (s *simplex) batch() int { return minBatch + len(s.rows) }

// admit adds variable j to the working set, unless it is there.
func (s *simplex) admit(j int, reduced float64) {
	w := &s.set
	if s.vars[j].slot != absent {
		return
	}
	s.vars[j].slot = len(w.members)
	w.members, w.direction = append(w.members, j), append(w.direction, s.direction[j])
	w.reduced, w.weight, w.pivotRow = append(w.reduced, reduced), append(w.weight, 1), append(w.pivotRow, 0)
	if !w.stale {
		s.index(j)
	}
}

// index enters member j in the rows of the working set.
func (s *simplex) index(j int) {
	v, w := &s.vars[j], &s.set
	for _, e := range v.entries {
		w.rows[e.Index] = append(w.rows[e.Index], Entry{v.slot, e.Value})
	}
	if math.IsInf(v.lo, -1) && math.IsInf(v.hi, 1) {
		w.free = append(w.free, v.slot)
	}
	s.effort += effortEntry * (1 + len(v.entries))
}

func (s *simplex) reindex() {
	w := &s.set
	if !w.stale {
		return
	}
	w.rows, w.free, w.stale = w.rows[:0], w.free[:0], false
	for i := range s.rows {
		w.rows = extend(w.rows)
		w.rows[i] = w.rows[i][:0]
	}
	for _, j := range w.members {
		s.index(j)
	}
}

// admitNewColumns admits the latest of the columns added since the last solve: in column generation those
// are the likeliest to enter.
func (s *simplex) admitNewColumns() {
	for _, j := range s.columns[max(s.seen, len(s.columns)-newBatches*s.batch()):] {
		if s.direction[j] != 0 {
			s.admit(j, 0)
		}
	}
	s.seen = len(s.columns)
}

// priceSet works out the reduced costs of the working set from the duals.
func (s *simplex) priceSet() {
	s.reindex()
	w := &s.set
	for slot, j := range w.members {
		w.reduced[slot] = s.cost[j]
	}
	s.effort += addProduct(w.reduced, -1, s.duals, w.rows) + 2*effortScan*len(w.members)
	s.orientFree(w.reduced, -1)
	for slot, d := range w.reduced {
		if d*w.direction[slot] < -dualTolerance && s.negligible(w.members[slot], d) {
			w.reduced[slot] = 0
		}
	}
}

// negligible reports whether rounding could explain the reduced cost d of variable j.
func (s *simplex) negligible(j int, d float64) bool {
	return math.Abs(d) < 4*roundoff*dotSize(s.vars[j].entries, s.duals)
}

// orientFree turns each free nonbasic variable so that its direction has the sign of sign·values[slot].
func (s *simplex) orientFree(values []float64, sign float64) {
	w := &s.set
	for _, slot := range w.free {
		if s.vars[w.members[slot]].place == atZero {
			w.direction[slot] = math.Copysign(1, sign*values[slot])
		}
	}
}

// trimSet drops the members with the worst reduced costs. The set may grow with each round of a solve,
// so that columns cannot come and go for ever.
func (s *simplex) trimSet() {
	w := &s.set
	limit := trimAt*s.batch() + s.rounds*s.rounds
	if len(w.members) <= limit+len(s.rows) {
		return
	}
	spare := s.prices[:0]
	for slot, j := range w.members {
		if !s.vars[j].essential() {
			spare = append(spare, w.handicap(slot))
		}
	}
	s.prices = spare
	if len(spare) <= limit {
		return
	}
	slices.Sort(spare)
	cutoff, kept := spare[trimTo*s.batch()], 0
	for slot, j := range w.members {
		v := &s.vars[j]
		if !v.essential() && w.handicap(slot) >= cutoff {
			v.slot = absent
			continue
		}
		w.members[kept], w.direction[kept], w.reduced[kept] = j, w.direction[slot], w.reduced[slot]
		v.slot = kept
		kept++
	}
	w.truncate(kept)
	s.effort += 20 * effortScan * len(spare)
	s.reindex()
}

// handicap returns how far a member is from entering the basis.
func (w *workingSet) handicap(slot int) float64 {
	if w.direction[slot] == 0 {
		return math.Inf(1)
	}
	return w.direction[slot] * w.reduced[slot]
}

// priceAll sets s.prices to the reduced cost of every variable.
func (s *simplex) priceAll() {
	s.prices = append(s.prices[:0], s.cost...)
	s.effort += addProduct(s.prices, -1, s.duals, s.rows) + effortScan*len(s.prices)
}

// admitImproving admits a batch of the columns that price out, and reports whether there was one.
func (s *simplex) admitImproving() bool {
	s.priceAll()
	s.shortlist.reset(s.batch())
	direction := s.direction[:len(s.prices)]
	for j, d := range s.prices {
		gain := -d * direction[j]
		if gain > dualTolerance && s.shortlist.wants(j, gain) && s.vars[j].slot == absent && !s.negligible(j, d) {
			s.shortlist.put(j, gain)
		}
	}
	before := len(s.set.members)
	for _, e := range s.shortlist {
		if e.Index != absent {
			s.admit(e.Index, s.prices[e.Index])
		}
	}
	return len(s.set.members) > before
}

// admitMending admits a batch of the columns that move a basic variable against its excess, which has the
// given sign, and reports whether there was one. s.row must be that variable's row of the inverse.
func (s *simplex) admitMending(sign float64) bool {
	s.priceAll()
	s.ray = zeros(s.ray, len(s.vars))
	s.effort += addProduct(s.ray, sign, s.row, s.rows) + effortScan*len(s.ray)
	s.shortlist.reset(s.batch())
	for j, a := range s.ray {
		if a *= s.direction[j]; a > pivotTolerance && s.vars[j].slot == absent {
			if merit := a / (math.Abs(s.prices[j]) + perturbation); s.shortlist.wants(j, merit) {
				s.shortlist.put(j, merit)
			}
		}
	}
	before := len(s.set.members)
	for _, e := range s.shortlist {
		if j := e.Index; j != absent {
			s.admit(j, s.direction[j]*(math.Abs(s.prices[j])+s.jitter()))
		}
	}
	return len(s.set.members) > before
}

// A shortlist picks variables of high merit in one pass, with no sorting: it deals them into buckets by number
// and keeps the best of each.
type shortlist []Entry

func (l *shortlist) reset(size int) {
	*l = slices.Grow((*l)[:0], size)[:size]
	for i := range *l {
		(*l)[i] = Entry{Index: absent}
	}
}

func (l shortlist) bucket(j int) *Entry { return &l[uint32(j)%uint32(len(l))] }

func (l shortlist) wants(j int, merit float64) bool { return merit > l.bucket(j).Value }

func (l shortlist) put(j int, merit float64) { *l.bucket(j) = Entry{j, merit} }

// computePivotRow sets the working set's pivot row from s.row.
func (s *simplex) computePivotRow() {
	w := &s.set
	clear(w.pivotRow)
	s.effort += addProduct(w.pivotRow, 1, s.row, w.rows)
}
