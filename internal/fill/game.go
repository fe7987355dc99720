package fill

import (
	"math"
	"slices"
)

// The cost of a round of the game: this many moves, or entries of a table, make one unit of work.
const (
	movesPerWork   = 14
	entriesPerWork = 13
)

// averageEvery is the number of rounds between two looks at the average strategies.
const averageEvery = 8

// A game finds cell weights by regret matching.
//
// One player spreads a unit of weight y over the cells. For each kind t, another spreads n[t] boxes over the
// kind's placements, and pays the weight that they hold. The game's value is the most that Σ n[t]·min y(p) can
// be, and also the least load on the fullest cell. Above 1, the boxes do not fit. The players take turns at
// predictive regret matching (Farina, Kroer and Sandholm, "Faster game solving via predictive Blackwell
// approachability"), which has no step size to tune and needs only prefix sums.
type game struct {
	lattice
	moves  []move // grouped by kind
	teams  []team
	folded [3]bool // the axes along which weights are symmetric, and only half of the moves are listed

	cells                   []int32   // the indices of the cells in play
	weight, regret, average []float32 // tables of the cells' player
	meanLoad                []float32 // per cell in play
	sums, load              []float32 // scratch tables
	rounds                  int
	averaged                float32 // the total of the rounds' shares in the averages

	best         []float32 // the weights that reach lower
	lower, upper float32   // bounds on the value, up to rounding
}

// A move is a placement in the game.
type move struct {
	corners
	regret, share, cost float32
}

// A team is the moves of one kind.
type team struct {
	end   int
	boxes float32
	total float32 // of the moves' shares
}

// resize clears the game's tables for a raster of the given numbers of cells.
func (g *game) resize(n [3]int) {
	g.lattice, g.folded = newLattice(n), [3]bool{}
	for _, table := range []*[]float32{&g.weight, &g.regret, &g.average, &g.sums, &g.load, &g.best} {
		*table = slices.Grow((*table)[:0], g.size)[:g.size]
		clear(*table)
	}
}

// roundWork returns the work of one round.
func roundWork(moves, entries int) int64 {
	return int64(2 + moves/movesPerWork + entries/entriesPerWork)
}

// start begins the game on the listed moves, from the weights in best if there are any.
func (g *game) start() {
	g.listCells()
	total := float32(0)
	for _, c := range g.cells {
		total += g.best[c]
	}
	for _, c := range g.cells {
		if g.weight[c] = 1 / float32(len(g.cells)); total > 1e-20 {
			g.weight[c] = g.best[c] / total
		}
	}
	g.meanLoad = slices.Grow(g.meanLoad[:0], len(g.cells))[:len(g.cells)]
	clear(g.meanLoad)
	copy(g.best, g.weight)
	from := 0
	for t := range g.teams {
		team := &g.teams[t]
		team.total, from = shareOut(g.moves[from:team.end]), team.end
	}
	g.rounds, g.averaged, g.lower, g.upper = 0, 0, 0, math.MaxFloat32
}

// listCells puts in play the cells that some move holds.
func (g *game) listCells() {
	for i := range g.moves {
		spread(g.load, g.moves[i].corners, 1)
	}
	accumulate(&g.lattice, g.load, g.load)
	g.fold()
	g.cells = g.cells[:0]
	for near, holders := range g.load {
		if holders > 0 {
			g.cells = append(g.cells, int32(near+g.diagonal()))
		}
	}
}

// shareOut gives each move its regret as its share, or an equal share if none has any, and returns the total.
func shareOut(moves []move) (total float32) {
	for i := range moves {
		moves[i].share = moves[i].regret
		total += moves[i].regret
	}
	if total > 0 {
		return total
	}
	for i := range moves {
		moves[i].share = 1
	}
	return float32(len(moves))
}

// play plays one round.
func (g *game) play() {
	g.rounds++
	accumulate(&g.lattice, g.sums, g.weight)
	clear(g.load)
	value, from := float32(0), 0
	for t := range g.teams {
		team := &g.teams[t]
		value += team.boxes * g.answer(team, g.moves[from:team.end])
		from = team.end
	}
	g.offer(value, g.weight)
	accumulate(&g.lattice, g.load, g.load)
	g.fold()
	g.reweigh()
	if g.rounds%averageEvery == 0 {
		g.tryAverages()
	}
}

// positive returns x, or 0 if its sign is negative, with no branch.
func positive(x float32) float32 {
	bits := math.Float32bits(x)
	return math.Float32frombits(bits &^ uint32(int32(bits)>>31))
}

// answer lets a team respond to the weights, and adds its boxes to the load. It returns the least cost of a move.
func (g *game) answer(team *team, moves []move) float32 {
	sums, paid, least := g.sums, float32(0), float32(math.MaxFloat32)
	for i := range moves {
		m := &moves[i]
		cost := held(sums, m.corners)
		if m.cost, paid = cost, paid+cost*m.share; cost < least {
			least = cost
		}
	}
	paid /= team.total
	total := float32(0)
	for i := range moves {
		m := &moves[i]
		gain := paid - m.cost
		m.regret = positive(m.regret + gain)
		m.share = positive(m.regret + gain)
		total += m.share
	}
	if total < 1e-20 {
		total = shareOut(moves)
	}
	team.total = total
	load, scale := g.load, team.boxes/total
	for i := range moves {
		if m := &moves[i]; m.share > 0 {
			spread(load, m.corners, m.share*scale)
		}
	}
	return least
}

// fold replaces the load by the mean of its mirror images.
func (g *game) fold() {
	for d, folded := range g.folded {
		if !folded {
			continue
		}
		step, block := g.step[d], g.step[d]*(g.n[d]+1)
		for start := 0; start < g.size; start += block {
			for lo, hi := start, start+(g.n[d]-1)*step; lo < hi; lo, hi = lo+step, hi-step {
				for k := range step {
					mean := (g.load[lo+k] + g.load[hi+k]) / 2
					g.load[lo+k], g.load[hi+k] = mean, mean
				}
			}
		}
	}
}

// reweigh lets the cells' player respond to the load.
func (g *game) reweigh() {
	load, weight, regret, average := g.load, g.weight, g.regret, g.average
	back, share := int32(g.diagonal()), float32(g.rounds)*float32(g.rounds)
	earned, total := float32(0), float32(0)
	for i, c := range g.cells {
		earned += weight[c] * load[c-back]
		average[c] += share * weight[c]
		g.meanLoad[i] += share * load[c-back]
	}
	g.averaged += share
	for _, c := range g.cells {
		gain := load[c-back] - earned
		regret[c] = positive(regret[c] + gain)
		weight[c] = positive(regret[c] + gain)
		total += weight[c]
	}
	if total < 1e-20 {
		for _, c := range g.cells {
			weight[c] = average[c] / g.averaged
		}
		return
	}
	scale := 1 / total
	for _, c := range g.cells {
		weight[c] *= scale
	}
}

// tryAverages tightens both bounds by the average strategies.
func (g *game) tryAverages() {
	g.upper = min(g.upper, slices.Max(g.meanLoad)/g.averaged)
	accumulate(&g.lattice, g.sums, g.average)
	value, from := float32(0), 0
	for _, team := range g.teams {
		least := float32(math.MaxFloat32)
		for i := from; i < team.end; i++ {
			if cost := held(g.sums, g.moves[i].corners); cost < least {
				least = cost
			}
		}
		value, from = value+team.boxes*least, team.end
	}
	g.offer(value/g.sums[g.size-1], g.average)
}

func (g *game) offer(value float32, weights []float32) {
	if value > g.lower {
		g.lower = value
		copy(g.best, weights)
	}
}
