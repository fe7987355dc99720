package assign

import (
	"math"

	"github.com/packbound/packbound/internal/meter"
	"github.com/packbound/packbound/internal/statics"
	"github.com/packbound/packbound/model"
)

var P = [32]float64{0: 3, 1: 1, 2: 0.08, 3: 1, 4: 3, 5: 0.1, 7: 1000, 9: 0.07, 10: 0.5, 11: 0.5, 12: 0.3, 13: 0.5, 14: 0.5, 16: 0.1, 19: 0.3, 20: 3, 22: 1, 23: 1}

// ticksPerWork converts the packers' ticks, of about a nanosecond, to units of work.
const ticksPerWork = 100

// A packer puts one more box into a bin, at the cost of ejecting others.
type packer interface {
	// probe looks for a way to put box b into l that ejects boxes of a total price under limit.
	probe(l *layout, b int32, limit float64) (cost float64, ok bool)
	// apply makes the move of the last probe that succeeded, and sends the ejected boxes to the pool.
	apply(l *layout)
	// adopt prepares a layout whose solids were set from outside.
	adopt(l *layout)
	// shake rearranges a layout and keeps its boxes.
	shake(l *layout)
}

// A stock holds the boxes, and what else the search shares with its packer.
type stock struct {
	in     *model.Instance
	boxes  []box   // the first stands for obstacles
	pool   []int32 // boxes that are in no bin
	random random
	ticks  int64 // work not yet charged
}

func (s *stock) eject(l *layout, b int32) {
	l.refund(&s.boxes[b])
	s.pool = append(s.pool, b)
}

// An ejector tries to empty the pool into a fixed list of bins.
type ejector struct {
	stock
	packer packer
	bins   []*layout
	shapes [][]shape // by item, filled on demand
	steps  int

	saved     []solid // scratch for refill
	savedPool []int32
	ranks     []rank
}

func newEjector(in *model.Instance) *ejector {
	e := &ejector{stock: stock{in: in}, shapes: make([][]shape, len(in.Items))}
	if in.HasStatics() || mostObstacles(in) > maxSolids/4 {
		e.packer = &stacker{stock: &e.stock, rules: statics.NewRules(in), class: in.Rules.Packing}
	} else {
		e.packer = &slider{stock: &e.stock, robot: in.Rules.Packing != model.General}
	}
	return e
}

func mostObstacles(in *model.Instance) int {
	most := 0
	for b := range in.Bins {
		most = max(most, len(in.Bins[b].Obstacles))
	}
	return most
}

// fill makes the boxes those of a set, and puts them all in the pool.
func (e *ejector) fill(set model.Set) {
	e.boxes, e.pool = append(e.boxes[:0], box{item: -1, price: math.Inf(1)}), e.pool[:0]
	for _, c := range set {
		item := &e.in.Items[c.Item]
		if e.shapes[c.Item] == nil {
			e.shapes[c.Item] = shapesOf(item)
		}
		first := len(e.boxes)
		for range c.Count {
			e.pool = append(e.pool, int32(len(e.boxes)))
			e.boxes = append(e.boxes, box{item: c.Item, first: first, copies: c.Count, shapes: e.shapes[c.Item], bulk: item.Size.Bulk(), weight: item.Weight})
		}
	}
	e.resetPrices()
	e.ticks += int64(50 + 20*len(e.boxes))
}

func (e *ejector) resetPrices() {
	e.steps = 0
	for b := 1; b < len(e.boxes); b++ {
		e.boxes[b].price = e.boxes[b].bulk
	}
}

// pay charges the work done since the last call, and reports whether any budget is left.
func (e *ejector) pay(m *meter.Meter) bool {
	work := e.ticks / ticksPerWork
	e.ticks -= work * ticksPerWork
	return m.Spend(work)
}

// draw returns the place in the pool of the next box to insert.
func (e *ejector) draw() int {
	i := e.random.intn(len(e.pool))
	for range int(P[4]) {
		if j := e.random.intn(len(e.pool)); e.boxes[e.pool[j]].price > e.boxes[e.pool[i]].price {
			i = j
		}
	}
	return i
}

// step raises the price of one box of the pool, and puts it where it ejects least, if that is a gain.
// It returns the bin that changed, or nil.
func (e *ejector) step() *layout {
	i := e.draw()
	b := &e.boxes[e.pool[i]]
	b.price += (P[2]*b.bulk + P[8]*b.price) * (0.5 + e.random.float())
	e.ticks += 40
	if P[16] > 0 && b.copies > 1 {
		rise := P[16] * b.bulk / math.Pow(float64(b.copies), P[17])
		for k := range b.copies {
			e.boxes[b.first+k].price += rise
		}
		e.ticks += int64(b.copies)
	}
	if e.steps++; e.steps%len(e.boxes) == 0 {
		e.fade()
	}
	if len(e.bins) == 0 {
		return nil
	}
	if e.random.float() < P[5] {
		e.packer.shake(e.bins[e.random.intn(len(e.bins))])
	}
	if e.random.float() < P[19] {
		if l := e.bins[e.random.intn(len(e.bins))]; e.refill(l) {
			return l
		}
		return nil
	}
	return e.insert(i, b.price*P[3], e.random.intn(len(e.bins)))
}

// fade moves all prices back toward the volumes.
func (e *ejector) fade() {
	for i := 1; i < len(e.boxes); i++ {
		b := &e.boxes[i]
		b.price -= (b.price - b.bulk) * P[9]
	}
}

// insert puts box i of the pool where it ejects least, if that costs less than limit. Among equals it
// takes the first bin from start on. It returns that bin, or nil.
func (e *ejector) insert(i int, limit float64, start int) *layout {
	var best *layout
	b := e.pool[i]
	for k := 0; k < len(e.bins) && limit > 0; k, start = k+1, start+1 {
		if start == len(e.bins) {
			start = 0
		}
		if cost, ok := e.packer.probe(e.bins[start], b, limit); ok {
			best, limit = e.bins[start], cost
		}
	}
	if best != nil {
		e.commit(i, best)
	}
	return best
}

// commit makes the move that the packer found for box i of the pool.
func (e *ejector) commit(i int, l *layout) {
	last := len(e.pool) - 1
	e.pool[i] = e.pool[last]
	e.pool = e.pool[:last]
	e.packer.apply(l)
}

// largest returns the place in the pool of its largest box.
func (e *ejector) largest() int {
	pick := 0
	for i, b := range e.pool {
		if e.boxes[b].bulk > e.boxes[e.pool[pick]].bulk {
			pick = i
		}
	}
	e.ticks += int64(2 * len(e.pool))
	return pick
}

// noEjection is a limit under every price.
const noEjection = 0.5
