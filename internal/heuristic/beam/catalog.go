package beam

import (
	"cmp"
	"math/bits"
	"slices"
)

// sizeClasses is the most classes of length along an axis by which the catalog filters blocks.
const sizeClasses = 128

// A block is a grid of one shape, or two blocks side by side.
type block struct {
	size     vec
	flat     [2]int32 // the solid part of its top, from its near corner
	what     content
	parts    [2]int32
	axis     uint8 // along which the parts follow each other
	kind     blockKind
	boxes    int32
	from, to int32 // its uses
	weight   int64
	volume   float64 // of its boxes
	set      uint64
}

// A blockKind grades blocks. Each grade includes those before it.
type blockKind uint8

const (
	simple  blockKind = iota // a grid
	gapless                  // composite, with no waste
	loose                    // composite, with a little waste
)

// A catalog holds blocks, and finds by bit sets those that fit a space and the boxes left.
type catalog struct {
	blocks []block // only ever appended to, so that old pieces stay valid
	uses   []use

	entries []entry     // the indexed blocks, largest first; bit sets count in this order
	words   int         // in a bit set
	kinds   [3][]uint64 // the entries up to each kind
	fitting [3][]uint64 // for each axis and class of length, the entries that are no longer
	shift   [3]uint8    // from a length to its class
	needs   []need      // by item, then by falling count
	needsAt []int32
	best    []float64 // for each word, the greatest worth from there on
	least   []float64 // for each word, the least volume in it
}

type entry struct {
	size  vec
	block int32
	worth float64
}

// A need says that an entry takes count boxes of some item.
type need struct{ count, entry int32 }

func (c *catalog) ready() bool { return c.words > 0 }

func (c *catalog) usesOf(b int) []use { return c.uses[c.blocks[b].from:c.blocks[b].to] }

func (c *catalog) pieceAt(b int32, at vec) piece {
	return piece{cuboid{at, at.plus(c.blocks[b].size)}, c.blocks[b].what}
}

func (c *catalog) allowed(set []uint64, kind blockKind) []uint64 {
	return append(set[:0], c.kinds[kind]...)
}

// eachGrid calls visit with every grid that the bin and the supply allow, until it returns false.
func (p *problem) eachGrid(visit func(shape int, repeat vec) bool) {
	for i := range p.shapes {
		sh := &p.shapes[i]
		most, count := p.size.over(sh.size), p.items[sh.item].count
		for x := int32(1); x <= min(most[0], count); x++ {
			for y := int32(1); y <= min(most[1], count/x); y++ {
				for z := int32(1); z <= min(sh.layers, count/x/y); z++ {
					if !visit(i, vec{x, y, z}) {
						return
					}
				}
			}
		}
	}
}

// countGrids returns the number of grids, or limit if there are more.
func (p *problem) countGrids(limit int) int {
	n := 0
	p.eachGrid(func(int, vec) bool { n++; return n < limit })
	return n
}

func (c *catalog) addGrids(p *problem, n int) {
	c.blocks, c.uses = slices.Grow(c.blocks, n), slices.Grow(c.uses, n)
	p.eachGrid(func(shape int, repeat vec) bool {
		sh := &p.shapes[shape]
		it, size, boxes := &p.items[sh.item], repeat.times(sh.size), repeat[0]*repeat[1]*repeat[2]
		c.uses = append(c.uses, use{sh.item, boxes})
		c.blocks = append(c.blocks, block{
			size: size, flat: [2]int32{size[0], size[1]}, what: gridOf(shape), boxes: boxes,
			from: int32(len(c.uses) - 1), to: int32(len(c.uses)),
			weight: int64(boxes) * it.weight, volume: size.volume(), set: uint64(boxes) * it.key,
		})
		return true
	})
}

// index makes every block available to the search.
func (c *catalog) index(p *problem) {
	c.entries = slices.Grow(c.entries[:0], len(c.blocks))
	for b := range c.blocks {
		c.entries = append(c.entries, entry{c.blocks[b].size, int32(b), c.blocks[b].size.volume()})
	}
	slices.SortFunc(c.entries, func(a, b entry) int {
		if a.worth != b.worth {
			return cmp.Compare(b.worth, a.worth)
		}
		return int(a.block - b.block)
	})
	c.words = (len(c.entries) + 63) / 64
	c.best, c.least = zeros(c.best, c.words), zeros(c.least, c.words)
	for kind := range c.kinds {
		c.kinds[kind] = zeros(c.kinds[kind], c.words)
	}
	for i, e := range c.entries {
		c.least[i/64] = e.worth
		for kind := c.blocks[e.block].kind; kind <= loose; kind++ {
			c.kinds[kind][i/64] |= 1 << (i % 64)
		}
	}
	for a := range 3 {
		c.indexLengths(a, p.size[a])
	}
	c.indexNeeds(len(p.items))
}

func zeros[T int32 | uint64 | float64](list []T, n int) []T {
	list = slices.Grow(list[:0], n)[:n]
	clear(list)
	return list
}

func (c *catalog) indexLengths(axis int, length int32) {
	shift := uint8(0)
	for length>>shift >= sizeClasses {
		shift++
	}
	sets := zeros(c.fitting[axis], int(length>>shift+1)*c.words)
	for i, e := range c.entries {
		sets[int(e.size[axis]>>shift)*c.words+i/64] |= 1 << (i % 64)
	}
	for i := c.words; i < len(sets); i++ {
		sets[i] |= sets[i-c.words]
	}
	c.fitting[axis], c.shift[axis] = sets, shift
}

func (c *catalog) indexNeeds(items int) {
	c.needsAt = zeros(c.needsAt, items+2)
	for _, u := range c.uses {
		c.needsAt[u.item+2]++
	}
	for t := range items {
		c.needsAt[t+2] += c.needsAt[t+1]
	}
	c.needs = slices.Grow(c.needs[:0], len(c.uses))[:len(c.uses)]
	for i, e := range c.entries {
		for _, u := range c.usesOf(int(e.block)) {
			c.needs[c.needsAt[u.item+1]] = need{u.count, int32(i)}
			c.needsAt[u.item+1]++
		}
	}
	for t := range items {
		slices.SortFunc(c.needs[c.needsAt[t]:c.needsAt[t+1]], func(a, b need) int { return int(b.count - a.count) })
	}
}

// strike clears the entries that need more than the boxes left of an item, and returns how many it visited.
func (c *catalog) strike(alive []uint64, item, had, left int32) int {
	needs := c.needs[c.needsAt[item]:c.needsAt[item+1]]
	first := 0
	for end := len(needs); first < end; {
		if middle := (first + end) / 2; needs[middle].count > had {
			first = middle + 1
		} else {
			end = middle
		}
	}
	for i, n := range needs[first:] {
		if n.count <= left {
			return i
		}
		alive[uint32(n.entry)/64] &^= 1 << (uint32(n.entry) % 64)
	}
	return len(needs) - first
}

// appraise sets the worth of every entry under the current style.
func (s *Search) appraise() {
	c, best := &s.catalog, 0.0
	for i := len(c.entries) - 1; i >= 0; i-- {
		e, merit := &c.entries[i], 0.0
		b := &c.blocks[e.block]
		for _, u := range c.usesOf(int(e.block)) {
			merit += float64(u.count) * s.items[u.item].merit
		}
		e.worth = merit * s.style.crowding(b.boxes) * s.style.jitter(uint64(e.block))
		best = max(best, e.worth)
		c.best[i/64] = best
	}
	s.ticks += 25 * len(c.entries)
}

// offerCatalog offers the blocks of the catalog that fit the spot.
func (s *Search) offerCatalog(st *state) {
	c, limit := &s.catalog, &s.spot.limit
	alive := st.alive
	alongX := c.fitting[0][int(limit[0]>>c.shift[0])*c.words:][:len(alive)]
	alongY := c.fitting[1][int(limit[1]>>c.shift[1])*c.words:][:len(alive)]
	alongZ := c.fitting[2][int(limit[2]>>c.shift[2])*c.words:][:len(alive)]
	first, volume := 0, limit.volume()
	for end := c.words; first < end; {
		if middle := (first + end) / 2; c.least[middle] > volume {
			first = middle + 1
		} else {
			end = middle
		}
	}
	s.ticks += 20 + len(alive) - first
	spare := s.maxWeight - st.weight
	for w := first; w < len(alive); w++ {
		word := alive[w] & alongX[w] & alongY[w] & alongZ[w]
		if word != 0 && c.best[w] <= s.threshold {
			return
		}
		for ; word != 0; word &= word - 1 {
			e := &c.entries[w*64+bits.TrailingZeros64(word)]
			s.ticks += 4
			if e.worth <= s.threshold || !e.size.within(limit) {
				continue
			}
			if b := &c.blocks[e.block]; b.weight <= spare {
				s.offer(st, &e.size, b.what, e.worth)
			}
		}
	}
}
