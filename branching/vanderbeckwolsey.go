package branching

import (
	"slices"

	"github.com/packbound/packbound/master"
	"github.com/packbound/packbound/model"
	"github.com/packbound/packbound/pricing"
)

// mostAlphas limits the vectors that the search for α tries.
const mostAlphas = 20_000

// vanderbeckWolsey splits on the number of bins that hold at least α.
//
// As in Hansen's section 4.3, each α takes some of the entries of a fractional column. The paper tries all
// subsets; we stop at the fewest entries that give a fractional sum. Columns can also differ in bin type
// alone, so the last resort is a whole column with its bin type.
func vanderbeckWolsey(_ *model.Instance, uses []master.Use, aim Aim) (Split, bool) {
	s := alphaSearch{uses: uses, aim: aim}
	var fractional []master.Use
	longest := 0
	for _, use := range uses {
		if !master.Whole(use.Amount) {
			fractional, longest = append(fractional, use), max(longest, len(use.Set))
		}
	}
	for size := 1; size <= longest && s.merit == 0; size++ {
		for _, use := range fractional {
			s.choose(use.Set, nil, size)
		}
	}
	// Among a bin type's fractional columns, one that no other contains has a fractional sum.
	for i := 0; i < len(fractional) && s.merit == 0; i++ {
		s.try(fractional[i].Column.Bin, fractional[i].Set)
	}
	return s.split, s.merit > 0
}

type alphaSearch struct {
	uses  []master.Use
	aim   Aim
	tried int
	merit float64
	split Split
}

// choose tries each way to add the given number of the entries to alpha.
func (s *alphaSearch) choose(entries, alpha model.Set, more int) {
	if more == 0 {
		s.try(pricing.AnyBin, alpha)
		return
	}
	for i := 0; i+more <= len(entries) && s.tried < mostAlphas; i++ {
		s.choose(entries[i+1:], append(alpha, entries[i]), more-1)
	}
}

func (s *alphaSearch) try(bin int, alpha model.Set) {
	s.tried++
	delta := sum(s.uses, bin, alpha)
	if merit := s.aim.merit(delta); merit > s.merit {
		s.merit, s.split = merit, around(bin, slices.Clone(alpha), delta)
	}
}
