package beam

import (
	"slices"

	"github.com/packbound/packbound/model"
)

// mostKept is the number of packings that a search remembers.
const mostKept = 8

// A result is a packing, as grids in loading order.
type result struct {
	tally
	grids []piece
}

// record remembers a state if it is among the best with different sets. It reports false if it finds that
// the state has no order that the class allows.
func (s *Search) record(st *state) bool {
	s.ticks += 30
	if st.boxes == 0 || len(s.results) == mostKept && st.value <= s.results[mostKept-1].value ||
		slices.ContainsFunc(s.results, func(r result) bool { return r.set == st.set }) {
		return true
	}
	grids := s.listGrids(s.draft[:0], st)
	s.draft = grids
	s.ticks += 100 + 20*len(grids)
	if s.ordered && !s.style.envelope && !s.orderForRobot(grids) {
		return false
	}
	s.draft = nil
	if len(s.results) == mostKept {
		s.draft, s.results = s.results[mostKept-1].grids, s.results[:mostKept-1]
	}
	at := len(s.results)
	for at > 0 && s.results[at-1].value < st.value {
		at--
	}
	s.results = slices.Insert(s.results, at, result{st.tally, grids})
	s.done = s.done || st.boxes == s.boxes || st.value >= s.ceiling*(1-1e-13)
	return true
}

// listGrids appends the grids of a state. They are in loading order unless the class asks for an order
// that the style does not keep.
func (s *Search) listGrids(grids []piece, st *state) []piece {
	for _, p := range st.placed[len(s.in.Bins[s.bin].Obstacles):] {
		grids = s.grids(grids, p)
	}
	if s.rules != nil && !s.ordered {
		slices.SortStableFunc(grids, func(a, b piece) int { return int(a.lo[axisZ] - b.lo[axisZ]) })
	}
	return grids
}

// precedes reports whether a cannot be loaded after b, because it is beyond b on no axis.
func precedes(a, b *piece) bool { return (a.lo[0]-b.hi[0])&(a.lo[1]-b.hi[1])&(a.lo[2]-b.hi[2]) < 0 }

// orderForRobot sorts grids so that each is beyond all earlier ones, and reports whether that can be done.
// Such an order also puts every grid after its supporters.
func (s *Search) orderForRobot(grids []piece) bool {
	s.ticks += 4 * len(grids) * len(grids)
	waiting := zeros(s.waiting, len(grids))
	s.waiting = waiting
	for i := range grids {
		for j := range grids {
			if i != j && precedes(&grids[j], &grids[i]) {
				waiting[i]++
			}
		}
	}
	for done := range grids {
		i := slices.Index(waiting[done:], 0)
		if i < 0 {
			return false
		}
		grids[done], grids[done+i], waiting[done+i] = grids[done+i], grids[done], waiting[done]
		for j := done + 1; j < len(grids); j++ {
			if precedes(&grids[done], &grids[j]) {
				waiting[j]--
			}
		}
	}
	return true
}

func (s *Search) packing(r *result) model.Packing {
	blocks := make([]model.Block, len(r.grids))
	for i, grid := range r.grids {
		blocks[i] = s.modelBlock(grid)
	}
	return model.Packing{Bin: s.bin, Blocks: blocks}
}
