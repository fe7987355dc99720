package assign

import (
	"math"

	"github.com/packbound/packbound/model"
)

// A slider is the packer for instances without statics. It lets the boxes of a bin slide to make room.
//
// A new box clears a solid on an axis if the solid's earliest end is before it or its latest start beyond
// it, and all solids that can clear it can do so at once (see [play.part]). So the boxes to eject from a
// place are the intersection of three sets, one for each axis, and one AND tests a place.
type slider struct {
	*stock
	robot bool

	put solid  // the move that probe found
	out uint64 // and the solids that it ejects

	before [3]graph
	order  [maxSolids]mark
	lists  [3][maxSolids + 1]slot
	sorted [maxSolids]solid
}

func (s *slider) probe(l *layout, b int32, limit float64) (cost float64, ok bool) {
	if len(l.solids) >= maxSolids {
		return 0, false
	}
	shapes := s.boxes[b].shapes
	cost = limit
	for k, turn := 0, s.random.intn(len(shapes)); k < len(shapes) && cost > 0; k, turn = k+1, turn+1 {
		if turn == len(shapes) {
			turn = 0
		}
		if shapes[turn].size.within(&l.room) {
			cost = s.probeShape(l, solid{shape: shapes[turn], box: b}, cost)
		}
	}
	s.ticks += 10
	return cost, cost < limit
}

// probeShape records the cheapest place for u, if that costs less than limit, and returns the new limit.
func (s *slider) probeShape(l *layout, u solid, limit float64) float64 {
	xs, alwaysX := l.play[model.X].slots(&s.lists[model.X], u.size[model.X], l.room[model.X])
	ys, alwaysY := l.play[model.Y].slots(&s.lists[model.Y], u.size[model.Y], l.room[model.Y])
	zs, alwaysZ := l.play[model.Z].slots(&s.lists[model.Z], u.size[model.Z], l.room[model.Z])
	s.ticks += int64(30 + 8*len(l.solids))
	var dear uint64 // solids that alone cost the limit
	for i := range l.solids {
		if s.boxes[l.solids[i].box].price >= limit {
			dear |= 1 << uint(i&63)
		}
	}
	if alwaysX&alwaysY&alwaysZ&dear != 0 {
		return limit
	}
	excess := s.boxes[u.box].weight - l.spare
	for _, x := range xs {
		for _, y := range ys {
			column := x.blocked & y.blocked
			s.ticks += 3
			if column&alwaysZ&dear != 0 {
				continue
			}
			s.ticks += int64(2 * len(zs))
			for _, z := range zs {
				out := column & z.blocked
				if out&dear != 0 {
					continue
				}
				if excess > 0 {
					out = s.lighten(l, out, excess)
				}
				s.ticks += 8
				if cost := s.priceOf(l, out); cost < limit {
					u.at = vec{x.at, y.at, z.at}
					s.put, s.out, limit = u, out, cost
					if out == 0 {
						return 0
					}
				}
			}
		}
	}
	return limit
}

// priceOf returns the price of a set of solids. The set of all 64 stands for no way, and is infinitely dear.
func (s *slider) priceOf(l *layout, set uint64) float64 {
	if set == math.MaxUint64 {
		return math.Inf(1)
	}
	price := 0.0
	for ; set != 0; set &= set - 1 {
		price += s.boxes[l.solids[first(set)].box].price
	}
	return price
}

// lighten adds cheap boxes to out until it weighs excess or more, or returns the set of all 64.
func (s *slider) lighten(l *layout, out uint64, excess int64) uint64 {
	for set := out; set != 0; set &= set - 1 {
		excess -= s.boxes[l.solids[first(set)].box].weight
	}
	for excess > 0 {
		pick, best := -1, 0.0
		for set := below(len(l.solids)) &^ out; set != 0; set &= set - 1 {
			b := &s.boxes[l.solids[first(set)].box]
			if relief := float64(min(b.weight, excess)) / b.price; relief > best {
				pick, best = first(set), relief
			}
		}
		s.ticks += int64(4 * len(l.solids))
		if pick < 0 {
			return math.MaxUint64
		}
		out |= 1 << uint(pick)
		excess -= s.boxes[l.solids[pick].box].weight
	}
	return out
}

func (s *slider) apply(l *layout) {
	for a := range l.play {
		l.play[a].part(l.solids, a, s.put.at[a])
	}
	kept := l.solids[:0]
	for i, u := range l.solids {
		if s.out>>uint(i)&1 == 0 {
			kept = append(kept, u)
		} else {
			s.eject(l, u.box)
		}
	}
	kept = append(kept, s.put)
	l.solids = kept
	l.charge(&s.boxes[s.put.box])
	s.adopt(l)
}

func (s *slider) adopt(l *layout) {
	if s.robot {
		s.sequence(l)
	}
	s.relate(l)
	for a := range l.play {
		s.schedule(l, a)
	}
	n := int64(len(l.solids))
	s.ticks += 60 + 70*n + 6*n*n
}

// shake slides the boxes apart at a random point and relates them anew, which changes their play.
func (s *slider) shake(l *layout) {
	for a := range l.play {
		l.play[a].part(l.solids, a, int32(s.random.intn(int(l.room[a])+1)))
	}
	s.adopt(l)
}

// sequence sorts the boxes so that each is beyond all earlier ones. If they interlock it ejects the
// cheapest of those that do, but never the last box, which is the new one.
func (s *slider) sequence(l *layout) {
	boxes := l.boxes()
	needs := &s.before[0]
	for j := range boxes {
		v := &boxes[j]
		x, y, z := v.far(model.X), v.far(model.Y), v.far(model.Z)
		set := uint64(0)
		for i := range boxes {
			at := &boxes[i].at
			set |= uint64(uint32((at[model.X]-x)&(at[model.Y]-y)&(at[model.Z]-z))>>31) << uint(i&63)
		}
		needs[j] = set &^ (1 << uint(j))
	}
	sorted := s.sorted[:0]
	for left := below(len(boxes)); left != 0; {
		was := left
		for set := left; set != 0; set &= set - 1 {
			if i := first(set); needs[i]&left == 0 {
				sorted = append(sorted, boxes[i])
				left &^= 1 << uint(i)
			}
		}
		if left == was {
			i := s.cheapest(boxes, knot(needs, left)&below(len(boxes)-1))
			s.eject(l, boxes[i].box)
			left &^= 1 << uint(i)
		}
	}
	l.solids = append(l.solids[:l.fixed], sorted...)
	s.ticks += int64(3 * len(boxes) * len(boxes))
}

// knot strips from a set, over and over, the members that no other member needs.
func knot(needs *graph, set uint64) uint64 {
	for {
		needed := uint64(0)
		for rest := set; rest != 0; rest &= rest - 1 {
			needed |= needs[first(rest)]
		}
		if set&needed == set {
			return set
		}
		set &= needed
	}
}

func (s *slider) cheapest(boxes []solid, set uint64) int {
	pick := first(set)
	for ; set != 0; set &= set - 1 {
		if i := first(set); s.boxes[boxes[i].box].price < s.boxes[boxes[pick].box].price {
			pick = i
		}
	}
	return pick
}
