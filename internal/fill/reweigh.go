package fill

import (
	"math"
	"slices"
)

var Tune = [8]int{4, 4, 32, 200, 0, 0}

// A weighting is what a node that has been weighed hands down.
type weighting struct {
	cells          []pair    // row by row
	shares, regret []float32 // where the game ended
}

// weighWork returns about what it costs to weigh a node.
func (s *search) weighWork(n *node) int64 {
	return int64(Tune[2]) * roundWork(len(n.live), s.lattice.size)
}

// weigh drops the node's placements before the given index, finds new weights for what is left, and reports
// whether the boxes may still fit. Cells that no live placement holds weigh nothing from here on.
func (s *search) weigh(n *node, from int) bool {
	live, g := n.live[from:], s.game
	s.seat(live)
	copy(g.regret, n.scales.regret)
	g.start(n.scales.shares)
	work := roundWork(len(live), s.lattice.size)
	rounds := Tune[2]
	if n == &s.nodes[0] {
		rounds = Tune[3]
	}
	for s.charge(4 * work); !s.stopped && g.lower <= 1+margin && s.promising(rounds); s.charge(work) {
		g.play()
	}
	s.adopt(n, live)
	s.unseat(live)
	return s.reckon(n, live)
}

func (s *search) promising(rounds int) bool {
	g := s.game
	if g.rounds < rounds {
		return true
	}
	return g.rounds < rounds*Tune[4] && g.upper-1 > float32(Tune[5])*(1-g.lower)
}

// seat lists the placements as the game's moves, and the cells that they hold as its cells.
func (s *search) seat(live []place) {
	g, l := s.game, &s.lattice
	next := s.teamStarts(live)
	g.moves = slices.Grow(g.moves[:0], len(live))[:len(live)]
	clear(s.table)
	for _, p := range live {
		c := l.corners(p.region)
		g.moves[next[p.kind]] = move{corners: c, regret: p.regret}
		next[p.kind]++
		spread(s.table, c, 1)
	}
	g.teams = g.teams[:0]
	for t, left := range s.left {
		if left > 0 {
			g.teams = append(g.teams, team{end: next[t], boxes: float32(left)})
		}
	}
	accumulate(l, s.table, s.table)
	g.cells = g.cells[:0]
	for near, holders := range s.table {
		if holders > 0 {
			g.cells = append(g.cells, int32(near+l.diagonal()))
		}
	}
}

// unseat keeps the moves' regrets with the placements, as a start for the games below.
func (s *search) unseat(live []place) {
	next := s.teamStarts(live)
	for i := range live {
		p := &live[i]
		p.regret = s.game.moves[next[p.kind]].regret
		next[p.kind]++
	}
}

// teamStarts returns where each kind's moves start.
func (s *search) teamStarts(live []place) []int {
	starts := make([]int, len(s.left)+1)
	for i := range live {
		starts[live[i].kind+1]++
	}
	for t := range s.left {
		starts[t+1] += starts[t]
	}
	return starts
}

// adopt rounds both weightings, and gives the node and its placements their weights. It leaves the totals in
// the node's slack.
func (s *search) adopt(n *node, live []place) {
	g, l, own := s.game, &s.lattice, &n.own
	own.shares, own.regret = append(own.shares[:0], g.weight...), append(own.regret[:0], g.regret...)
	own.cells = slices.Grow(own.cells[:0], s.Cells())[:s.Cells()]
	clear(g.sums)
	for _, c := range g.cells {
		g.sums[c] = s.volumes[c]
	}
	for w, shares := range [2][]float32{g.sums, g.best} {
		round(s.table, shares)
		for row := range s.rows {
			for k, weight := range s.table[l.cell(row/s.n[1], row%s.n[1], 0):][:s.n[2]] {
				own.cells[row*s.n[2]+k][w] = weight
			}
		}
		accumulate(l, s.table, s.table)
		n.slack[w] = int64(s.table[l.size-1])
		for i := range live {
			live[i].weight[w] = held(s.table, l.corners(live[i].region))
		}
	}
	n.scales = own
}

// reckon turns the totals in the node's slack into slack, and keeps the placements that it can pay for. Every
// cell with weight is empty and lies at or after the cursor, because a live placement holds it.
func (s *search) reckon(n *node, live []place) bool {
	before := make([]outlook, len(s.left))
	for t := range before {
		before[t].least = pair{math.MaxInt32, math.MaxInt32}
	}
	for _, p := range live {
		least := &before[p.kind].least
		*least = pair{min(least[0], p.weight[0]), min(least[1], p.weight[1])}
	}
	for t, left := range s.left {
		for w := range n.slack {
			n.slack[w] -= left * int64(before[t].least[w])
		}
	}
	return n.slack[0] >= 0 && n.slack[1] >= 0 && s.narrow(n, before, live, spareBits)
}
