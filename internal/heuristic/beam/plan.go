package beam

var (
	maxBlocks = int(tune("blocks", 10000))
	tGrow     = tune("grow", 1.41)
	tSmall    = tune("small", 80)
	tExact    = tune("exact", 30)
)

const (
	maxGrids     = 20000 // with more grids than this, there is no catalog
	maxWidth     = 1024
	workPerGrid  = 2  // spent on searching before a grid is worth listing
	workPerBlock = 20 // the same, for a composite block
	patience     = 24 // rounds that the width does not limit, before the search is done
)

type phase uint8

const (
	fresh phase = iota
	greedy
	between
	composing
	beaming
)

// A plan is the course of a search: a greedy pass, then ever wider rounds, with more blocks as the work
// spent grows.
type plan struct {
	phase                 phase
	gridCount             int // 0 until counted
	limit                 int // on the blocks in the catalog
	rounds                int
	width                 float64
	exhausted             int // rounds that the width did not limit
	plainWork, randomWork int64
	began                 int64
	wild                  bool
}

// step does a small, bounded part of the search.
func (s *Search) step() {
	switch s.phase {
	case fresh:
		st := s.plainStyle()
		st.envelope, st.hasty = s.ordered, true
		s.adopt(st)
		s.clear(&s.trial)
		s.phase = greedy
	case greedy:
		if !s.greedyStep() {
			s.record(&s.trial)
			s.phase, s.done = between, s.done || s.trial.boxes == 0 && !s.ordered && s.rules == nil
		}
	case between:
		s.extendCatalog()
	case composing:
		if s.composer.next < len(s.catalog.blocks) && len(s.catalog.blocks) < s.limit && s.spent-s.began < int64(s.limit)*workPerBlock {
			s.composeNext(s.limit)
		} else {
			s.nextRound()
		}
	case beaming:
		if !s.roundStep() {
			s.endRound()
		}
	}
}

// extendCatalog lists more blocks, if the work so far justifies the cost.
func (s *Search) extendCatalog() {
	if s.gridCount == 0 {
		s.gridCount = s.countGrids(maxGrids)
		s.ticks += 8 * s.gridCount
	}
	if len(s.catalog.blocks) == 0 && s.gridCount < maxGrids && int64(s.gridCount)*workPerGrid <= s.spent {
		s.catalog.addGrids(&s.problem, s.gridCount)
		s.ticks += 30 * s.gridCount
		s.composer.exact = float64(s.boxes) > tExact/5*float64(len(s.items))
	}
	limit := int(min(int64(maxBlocks), s.spent/workPerBlock))
	composable := len(s.catalog.blocks) > 0 && !s.cornered && !s.pressured && !s.bridging
	if composable && limit > len(s.catalog.blocks) && limit > s.limit && limit >= min(maxBlocks, 3*s.limit) {
		s.limit, s.phase, s.began = limit, composing, s.spent
		return
	}
	s.nextRound()
}

func (s *Search) nextRound() {
	if c := &s.catalog; len(c.blocks) > 0 && (!c.ready() || len(c.blocks) > len(c.entries)) {
		c.index(&s.problem)
		s.ticks += 2000 + 250*len(c.blocks)
	}
	small := len(s.results) == 0 || s.results[0].boxes <= int(tSmall)
	s.wild = s.rounds > 1 && (s.exhausted > 0 || s.width >= maxWidth || small && s.randomWork < 3*s.plainWork)
	s.began, s.phase = s.spent, beaming
	s.rounds++
	if s.wild {
		s.adopt(s.randomStyle())
		s.width = min(maxWidth, s.width*1.03)
		s.begin(max(2, int(s.width)>>s.draw(3)))
		return
	}
	st := s.plainStyle()
	st.envelope = s.ordered && s.rounds%2 == 0
	s.adopt(st)
	s.width = min(maxWidth, max(s.width+1, s.width*tGrow))
	s.begin(int(s.width))
}

func (s *Search) endRound() {
	if s.wild {
		s.randomWork += s.spent - s.began
	} else {
		s.plainWork += s.spent - s.began
	}
	if !s.round.pruned {
		s.exhausted++
	}
	s.phase, s.done = between, s.done || s.exhausted >= patience
}
