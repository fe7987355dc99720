package beam

import (
	"math/bits"
	"slices"
	"sort"
)

// With no catalog, the grids for a spot are made on the fly, from a bounded number of items.
const (
	mostFitting = 24   // items that fit the spot
	mostScanned = 2000 // items looked at
)

var axisOrders = [...][3]int{{2, 1, 0}, {1, 2, 0}, {0, 1, 2}, {1, 0, 2}, {2, 0, 1}, {0, 2, 1}}

// offerGrids offers the largest grids of the largest items that fit the spot.
func (s *Search) offerGrids(st *state) {
	sides, volume := s.spot.limit.sorted(), s.spot.limit.volume()*(1+1e-12)
	first := sort.Search(len(s.items), func(t int) bool { return s.items[t].volume <= volume })
	fitting, scanned := 0, 0
	for w := first / 64; w < len(st.alive) && scanned < mostScanned; w++ {
		s.ticks++
		for word := st.alive[w]; word != 0; word &= word - 1 {
			t := w*64 + bits.TrailingZeros64(word)
			if scanned++; !s.items[t].sides.within(&sides) {
				continue
			}
			if s.offerItem(st, t) {
				fitting++
			}
			if s.style.hasty && fitting >= mostFitting && len(s.moves) == s.wanted {
				scanned = mostScanned
				break
			}
		}
	}
	s.ticks += 20 + 3*min(scanned, len(s.items))
}

// offerItem offers grids of one item, and reports whether any fits.
func (s *Search) offerItem(st *state, t int) bool {
	it, fits := &s.items[t], false
	count := st.left[t]
	if spare := s.maxWeight - st.weight; int64(count)*it.weight > spare {
		count = int32(spare / it.weight)
	}
	s.ticks += 15
	if count == 0 || float64(count)*it.merit <= s.threshold {
		return count > 0
	}
	for i := int(it.first); i < int(it.end); i++ {
		if sh := &s.shapes[i]; !sh.size.within(&s.spot.limit) {
			continue
		} else if count == 1 {
			s.offer(st, &sh.size, gridOf(i), it.merit)
		} else {
			s.offerShape(st, i, count)
		}
		fits = true
	}
	return fits
}

// offerShape offers the largest grids of at most count boxes, and smaller ones where the rules may forbid
// those or the beam asks for a choice.
func (s *Search) offerShape(st *state, index int, count int32) {
	sh := &s.shapes[index]
	most := s.spot.limit.over(sh.size)
	most[axisZ] = min(most[axisZ], sh.layers)
	s.repeats = s.repeats[:0]
	s.addRepeats(most, count)
	if s.rules != nil && (s.share < 1 || s.cornered || s.stacked || s.pressured) {
		within := s.spot.extent.over(sh.size)
		within[axisX], within[axisY] = max(1, within[axisX]), max(1, within[axisY])
		for layers := most[axisZ]; layers > 0; layers /= 2 {
			s.addRepeats(vec{within[axisX], within[axisY], layers}, count)
		}
		s.addRepeats(vec{1, within[axisY], 1}, count)
		s.addRepeats(vec{1, 1, 1}, count)
	}
	for less := int32(1); int(less) < min(s.wanted, 12); less++ {
		for a := range 3 {
			if fewer := most; fewer[a] > less {
				fewer[a] -= less
				s.addRepeats(fewer, count)
			}
		}
	}
	for _, repeat := range s.repeats {
		boxes, size := repeat[0]*repeat[1]*repeat[2], repeat.times(sh.size)
		if worth := float64(boxes) * s.items[sh.item].merit; worth > s.threshold {
			s.offer(st, &size, gridOf(index), worth*s.style.crowding(boxes))
		}
	}
}

// addRepeats lists the grids of at most count boxes that come of filling the axes in each order.
func (s *Search) addRepeats(most vec, count int32) {
	for _, order := range axisOrders {
		repeat, rest := most, count
		if most.volume() > float64(count) {
			for _, a := range order {
				repeat[a] = min(most[a], rest)
				rest /= repeat[a]
			}
		}
		s.ticks += 20 + len(s.repeats)
		if !slices.Contains(s.repeats, repeat) {
			s.repeats = append(s.repeats, repeat)
		}
		if repeat == most {
			return
		}
	}
}
