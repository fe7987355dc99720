package fill

import (
	"slices"

	"github.com/packbound/packbound/internal/meter"
)

// When the game for a whole problem ends.
const (
	leastRounds = 24   // a budget for fewer is not worth the set-up
	mostRounds  = 3000 // after these the value counts as 1
	margin      = 5e-5 // above 1, that a value needs to survive rounding
	hopeless    = 1e-3 // above 1, within which an upper bound ends the game
	nearBest    = 0.9  // the share of the greatest possible excess over 1 that is enough
)

// Weights is a grid of weighted points. The point (i, j, k) has index (i·len(At[1]) + j)·len(At[2]) + k.
type Weights struct {
	At [3][]int64
	Of []int64
}

// Weigh looks for weights under which the boxes need more than the bin holds, with the obstacles ignored. The
// caller must check them. If it returns none, final says that a larger budget would not help.
func (r *Raster) Weigh(m *meter.Meter) (weights *Weights, final bool) {
	l := newLattice(r.n)
	moves := r.Placements()
	for _, mirrored := range r.mirrored {
		if mirrored {
			moves = moves * 9 / 16
		}
	}
	if m.Left() < leastRounds*roundWork(int(moves), l.size) {
		return nil, false
	}
	g := r.foldedGame()
	work := roundWork(len(g.moves), l.size*3/2)
	found := 0 // the first round with a value above 1
	for ok := m.Spend(3 * work); ok && g.rounds < mostRounds && g.upper > 1+hopeless; ok = m.Spend(work) {
		if g.play(); g.lower <= 1+margin {
			continue
		}
		if found == 0 {
			found = g.rounds
		}
		if g.lower-1 >= nearBest*(g.upper-1) || g.rounds > 3*found+4*leastRounds {
			break
		}
	}
	if found == 0 {
		return nil, g.rounds >= mostRounds || g.upper <= 1+hopeless
	}
	return r.weights(g), true
}

// foldedGame returns the game on the empty bin. The mean of a best y and its mirror image is a best y too, so
// along a symmetric axis the placements in one half stand for all.
func (r *Raster) foldedGame() *game {
	g := &game{}
	g.resize(r.n)
	g.folded = r.mirrored
	for _, kind := range r.Kinds {
		for _, shape := range kind.Shapes {
			spans := r.spansOf(shape)
			for d := range spans {
				if g.folded[d] {
					spans[d] = spans[d][:(len(spans[d])+1)/2]
				}
			}
			g.addMoves(spans)
		}
		g.teams = append(g.teams, team{end: len(g.moves), boxes: float32(kind.Count)})
	}
	g.start()
	return g
}

func (g *game) addMoves(spans [3][]span) {
	g.moves = slices.Grow(g.moves, len(spans[0])*len(spans[1])*len(spans[2]))
	for _, x := range spans[0] {
		for _, y := range spans[1] {
			for _, z := range spans[2] {
				g.moves = append(g.moves, move{corners: g.corners(newRegion(x, y, z))})
			}
		}
	}
}

// weights rounds the game's best weights, and leaves out the planes of points that have none.
func (r *Raster) weights(g *game) *Weights {
	seeds := slices.DeleteFunc(g.seeds(nil), func(s seed) bool { return s.share <= 0 })
	w := &Weights{}
	var index [3][]int // per cell, its place among the planes that stay
	for d, a := range r.axes {
		used := make([]bool, r.n[d])
		for _, s := range seeds {
			used[s.cell[d]] = true
		}
		for i, point := range a.points {
			if index[d] = append(index[d], len(w.At[d])); used[i] {
				w.At[d] = append(w.At[d], point)
			}
		}
	}
	w.Of = make([]int64, len(w.At[0])*len(w.At[1])*len(w.At[2]))
	roundSeeds(seeds, func(cell [3]int16, weight int32) {
		w.Of[(index[0][cell[0]]*len(w.At[1])+index[1][cell[1]])*len(w.At[2])+index[2][cell[2]]] = int64(weight)
	})
	return w
}
