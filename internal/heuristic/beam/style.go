package beam

import (
	"math"
	"os"
	"strconv"
)

func tune(name string, def float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("T_"+name), 64); err == nil {
		return v
	}
	return def
}

var (
	tAlpha = tune("alpha", 4)
	tBeta  = tune("beta", 1)
	tGamma = tune("gamma", 0.2)
	tNear  = tune("near", 0.04)
)

// A style is the settings of one round of the search.
type style struct {
	alpha, beta int     // powers of contact and of usable room in the fitness
	gamma       float64 // power by which the number of boxes counts against a block
	near        int64   // a gap of this many 1024ths of a block's side counts as contact
	thrift      float64 // power of an item's density in its merit
	noise       float64 // share by which a block's worth may be lowered at random
	salt        uint64
	blocks      blockKind

	farWall    vec // where the far walls attract spaces from; out of reach on an axis that builds one way
	pull       [3]float64
	pullVolume float64
	envelope   bool // each block goes beyond all earlier ones
	hasty      bool // look at few items
	spaces     int  // that a node of the beam branches on
	turns      bool // branch on the other corners of a space too
	varied     bool // prefer nodes whose completions hold different sets

	crowd [32]float64
}

func (st *style) tolerance(side int32) int32 { return int32(int64(side) * st.near >> 10) }

// crowding returns boxes^-gamma.
func (st *style) crowding(boxes int32) float64 {
	if int(boxes) >= len(st.crowd) {
		return math.Pow(float64(boxes), -st.gamma)
	}
	if st.crowd[boxes] == 0 {
		st.crowd[boxes] = math.Pow(float64(boxes), -st.gamma)
	}
	return st.crowd[boxes]
}

func (st *style) jitter(key uint64) float64 {
	if st.noise == 0 {
		return 1
	}
	return 1 - st.noise*float64(mix(key+st.salt)>>11)/(1<<53)
}

// plainStyle returns the style that does best on most problems.
func (s *Search) plainStyle() style {
	st := style{
		alpha: int(tAlpha), beta: int(tBeta), gamma: tGamma, near: int64(tNear * 1024), blocks: loose,
		farWall: s.size, pull: [3]float64{1, 1, 1}, pullVolume: 0.5 / s.size.volume(), spaces: 1, varied: true,
	}
	if s.partial {
		st.thrift = 1
	}
	return st
}

func (s *Search) draw(n int) int {
	s.random += 0x9e3779b97f4a7c15
	return int(mix(s.random) % uint64(n))
}

// randomStyle returns a style for a small problem, where widening alone soon repeats itself.
func (s *Search) randomStyle() style {
	st := s.plainStyle()
	st.alpha, st.beta = 1+s.draw(6), s.draw(5)
	st.gamma = float64(s.draw(6)) * 0.2
	st.near = int64(s.draw(3)) * 40
	st.thrift *= float64(s.draw(4))
	st.noise, st.salt = float64(s.draw(3))*0.3, s.random
	st.blocks = blockKind(s.draw(3))
	st.spaces, st.turns, st.varied = 1+s.draw(3), s.draw(4) == 0, s.draw(2) == 0
	for a := range 3 {
		st.pull[a] = [...]float64{1, 1, 4, 64}[s.draw(4)]
		if s.draw(3) == 0 {
			st.farWall[a] = math.MaxInt32
		}
	}
	st.envelope = s.ordered && s.draw(3) == 0
	return st
}

// adopt makes a style the current one, as far as the rules allow it.
func (s *Search) adopt(st style) {
	if st.envelope = st.envelope || s.cornered; st.envelope {
		st.farWall, st.turns = vec{math.MaxInt32, math.MaxInt32, math.MaxInt32}, false
	}
	if s.rules != nil {
		st.farWall[axisZ] = math.MaxInt32
	}
	s.style = st
	for t := range s.items {
		it := &s.items[t]
		it.merit = it.value * power(it.density, int(st.thrift))
	}
	s.ticks += 200 + 10*len(s.items)
	if s.catalog.ready() {
		s.appraise()
	}
}
