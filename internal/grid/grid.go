// Package grid decides whether a set of boxes fits a bin under support and load rules, by searches that
// cover every position on the integer grid.
//
// Statics can need a box at a position that is no corner point and no normal pattern, but only across the
// floor: each box stands on the floor or on the top of another solid. So both searches work upward from one
// such level to the next.
//
// [Enumerate] tries every position on each level, and suits small bins. [Stratify] first gives each box its
// orientation and level, and only then looks for coordinates, by narrowing intervals; its time hardly depends
// on the unit of length.
package grid

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/packbound/packbound/internal/statics"
	"github.com/packbound/packbound/model"
)

const x, y, z = model.X, model.Y, model.Z

// MostBoxes is the size of the largest set that the searches take.
const MostBoxes = 64

// An Outcome says how a search ended.
type Outcome uint8

// The outcomes.
const (
	Stopped   Outcome = iota // the budget ran out
	Found                    // there is a packing
	Exhausted                // there is none
	Declined                 // the problem is beyond the search, whatever the budget
)

// A Problem asks whether a set fits a bin type. Under the class Corner the searches look for robot packings.
// They ignore the bin's weight limit.
type Problem struct {
	Instance *model.Instance
	Rules    *statics.Rules // of the instance
	Bin      int
	Set      model.Set
}

// A Result is the end of a search.
type Result struct {
	Outcome Outcome
	Packing model.Packing // if one was found
	Work    int64
}

// A shape is an item of the set in one orientation.
type shape struct {
	model.Orientation
	item int
	kind int // the item's place in the list of kinds
}

func (s *shape) area() int64 { return s.Size[x] * s.Size[y] }

func (s *shape) at(corner model.Vec) model.Box {
	return model.Box{Item: s.item, Rotation: s.Rotation, Cuboid: model.Cuboid{At: corner, Size: s.Size}}
}

func (p *Problem) bin() *model.Bin { return &p.Instance.Bins[p.Bin] }

func (p *Problem) ordered() bool { return p.Instance.Rules.Packing != model.General }

// kinds returns the set's items, largest first.
func (p *Problem) kinds() []model.Copies {
	items := p.Instance.Items
	return slices.SortedStableFunc(slices.Values(p.Set), func(a, b model.Copies) int {
		return cmp.Compare(items[b.Item].Size.Bulk(), items[a.Item].Size.Bulk())
	})
}

// packing lists boxes that come in rising order of level in a loading order, if they have one.
func (p *Problem) packing(boxes []model.Box) (model.Packing, bool) {
	before := make([]uint64, len(boxes))
	for i := range boxes {
		for j := range boxes {
			if p.ordered() && i != j && precedes(&boxes[j].Cuboid, &boxes[i].Cuboid) {
				before[i] |= 1 << j
			}
		}
	}
	packing := model.Packing{Bin: p.Bin}
	for left := uint64(1)<<len(boxes) - 1; left != 0; {
		rest := left
		for rest != 0 && before[bits.TrailingZeros64(rest)]&left != 0 {
			rest &= rest - 1
		}
		if rest == 0 {
			return model.Packing{}, false
		}
		next := bits.TrailingZeros64(rest)
		packing.Blocks, left = append(packing.Blocks, boxes[next].Single()), left&^(1<<next)
	}
	return packing, true
}

// precedes reports whether a robot must load a before b, because a is beyond no far face of b.
func precedes(a, b *model.Cuboid) bool {
	return a.At[x] < b.At[x]+b.Size[x] && a.At[y] < b.At[y]+b.Size[y] && a.At[z] < b.At[z]+b.Size[z]
}

func overlap(a, b *model.Cuboid) bool { return precedes(a, b) && precedes(b, a) }
