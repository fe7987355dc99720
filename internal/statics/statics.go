// Package statics checks support and load limits as boxes are added to a bin and taken off again.
//
// A box presses on each box under it with its weight ÷ its contact area, plus the greatest pressure on its
// own top (Hansen, section 8). So each box keeps the pressure that its top can still take: the least of its
// own limit and, over its supporters, theirs less its own pressure. For max_load, a box's weight flows down
// to the floor in proportion to contact area.
//
// The sums are in floating point. Whenever one comes too close to its limit to tell, the whole stack is
// worked out again in fractions, so every answer is exact.
package statics

import (
	"math"
	"math/bits"

	"github.com/packbound/packbound/model"
)

// doubt is the relative distance from a limit within which floating point does not decide.
const doubt = 1e-9

// Rules holds an instance's statics in the form that a [Stack] reads. It is safe for concurrent use.
type Rules struct {
	items              []model.Item
	limits             []limit // nil without load limits
	hasMaxLoad         bool
	supporters         int
	shareNum, shareDen uint64
}

type limit struct {
	pressure, load float64 // +Inf for none
	bearsNothing   bool
}

// NewRules returns the statics of in, or nil if it has none.
func NewRules(in *model.Instance) *Rules {
	if !in.HasStatics() {
		return nil
	}
	share := in.Rules.Support.Rat()
	r := &Rules{items: in.Items, supporters: in.Supporters(), shareNum: share.Num().Uint64(), shareDen: share.Denom().Uint64()}
	if !in.HasLoadLimits() {
		return r
	}
	r.limits = make([]limit, len(in.Items))
	for t := range in.Items {
		item := &in.Items[t]
		r.limits[t] = limit{math.Inf(1), math.Inf(1), item.BearsNothing()}
		if item.LoadBearing != nil {
			r.limits[t].pressure, _ = item.LoadBearing.Float64()
		}
		if item.MaxLoad != nil {
			r.limits[t].load, r.hasMaxLoad = float64(*item.MaxLoad), true
		}
	}
	return r
}

// Supports reports whether a contact area is enough for a base of the given area.
func (r *Rules) Supports(contact, base int64) bool {
	haveHigh, haveLow := bits.Mul64(uint64(contact), r.shareDen)
	needHigh, needLow := bits.Mul64(uint64(base), r.shareNum)
	return haveHigh > needHigh || haveHigh == needHigh && haveLow >= needLow
}

// A Stack is a bin's boxes in loading order. No box may be added beneath an earlier one so as to touch it.
// Overlap is the caller's concern.
type Stack struct {
	rules     *Rules
	obstacles int
	solids    []solid // the obstacles, then the boxes
	contacts  []contact
	changes   []change
	flow      []float64  // scratch, all zero between calls
	fractions []fraction // scratch
}

type solid struct {
	x0, y0, x1, y1, top int64
	item                int // -1 for an obstacle
	touched             int64
	contacts, changes   int // where its own entries start
	// sure and possible bracket the pressure that its top can still take.
	sure, possible float64
	load           float64
}

type contact struct {
	under int
	area  int64
}

// A change records the load that a solid had before a later box added to it.
type change struct {
	solid int
	load  float64
}

// Reset empties the stack, for a bin with the given obstacles. It keeps its memory.
func (s *Stack) Reset(rules *Rules, obstacles []model.Cuboid) {
	s.rules, s.obstacles = rules, len(obstacles)
	s.solids, s.contacts, s.changes = s.solids[:0], s.contacts[:0], s.changes[:0]
	for _, obstacle := range obstacles {
		s.solids = append(s.solids, s.newSolid(-1, obstacle))
	}
}

// CopyFrom makes s an independent copy of other. It keeps its own memory.
func (s *Stack) CopyFrom(other *Stack) {
	s.rules, s.obstacles = other.rules, other.obstacles
	s.solids = append(s.solids[:0], other.solids...)
	s.contacts = append(s.contacts[:0], other.contacts...)
	s.changes = append(s.changes[:0], other.changes...)
}

// Len returns the number of boxes.
func (s *Stack) Len() int { return len(s.solids) - s.obstacles }

func (s *Stack) newSolid(item int, place model.Cuboid) solid {
	far := place.Far()
	return solid{
		x0: place.At[model.X], y0: place.At[model.Y], x1: far[model.X], y1: far[model.Y], top: far[model.Z],
		item: item, contacts: len(s.contacts), changes: len(s.changes), sure: math.Inf(1), possible: math.Inf(1),
	}
}

// Push adds a box of the given item and reports true, or leaves the stack as it is if a rule forbids the box.
func (s *Stack) Push(item int, place model.Cuboid) bool {
	box := s.newSolid(item, place)
	if z := place.At[model.Z]; z > 0 && !s.rest(&box, z) {
		s.contacts = s.contacts[:box.contacts]
		return false
	}
	s.solids = append(s.solids, box)
	if s.rules.limits != nil && !s.bear() {
		s.Pop()
		return false
	}
	return true
}

// Allows reports whether [Stack.Push] would take the box.
func (s *Stack) Allows(item int, place model.Cuboid) bool {
	if !s.Push(item, place) {
		return false
	}
	s.Pop()
	return true
}

// Pop takes the last box off.
func (s *Stack) Pop() {
	box := &s.solids[len(s.solids)-1]
	for _, c := range s.changes[box.changes:] {
		s.solids[c.solid].load = c.load
	}
	s.contacts, s.changes = s.contacts[:box.contacts], s.changes[:box.changes]
	s.solids = s.solids[:len(s.solids)-1]
}

// rest records the contacts of a box whose base is at height z, and reports whether they support it.
func (s *Stack) rest(box *solid, z int64) bool {
	for i := range s.solids {
		under := &s.solids[i]
		if under.top != z {
			continue
		}
		dx, dy := min(box.x1, under.x1)-max(box.x0, under.x0), min(box.y1, under.y1)-max(box.y0, under.y0)
		if dx > 0 && dy > 0 {
			s.contacts = append(s.contacts, contact{i, dx * dy})
			box.touched += dx * dy
		}
	}
	return len(s.contacts)-box.contacts >= s.rules.supporters && s.rules.Supports(box.touched, (box.x1-box.x0)*(box.y1-box.y0))
}

func (s *Stack) contactsOf(i int) []contact {
	if i+1 < len(s.solids) {
		return s.contacts[s.solids[i].contacts:s.solids[i+1].contacts]
	}
	return s.contacts[s.solids[i].contacts:]
}
