// Package model holds the data of a packing problem: the instance with its rules, sets of items, packings
// and solutions. It has no algorithms.
//
// Every quantity is an integer. A file's decimals are scaled by powers of ten, which [Scale] records, so
// that all arithmetic is exact. An item is a type and a box is a placed copy of one. A packing is one
// bin's boxes, and a solution is a list of packings.
package model

import (
	"math/big"
	"slices"
)

// An Instance is a packing problem. Everything else refers to its bins and items by index.
type Instance struct {
	Name      string
	Objective Objective
	Rules     Rules
	Units     Units
	Scale     Scale
	Bins      []Bin
	Items     []Item
}

// Units names the user's units. They are echoed and never converted.
type Units struct {
	Length, Weight string
}

// Scale gives the number of decimal places that each kind of integer stands for: with Length 2, the size
// 1205 is 12.05. Positions are integers, so Length also fixes the grid.
type Scale struct {
	Length, Weight, Cost, Value int
}

// A Bin is a type of bin.
type Bin struct {
	ID        string
	Size      Vec      // inner length, width and height
	Cost      int64    // of using one
	Count     *int     // how many there are; for nil, see [Instance.Stock]
	MaxWeight *int64   // of the load; nil for no limit
	Obstacles []Cuboid // they bear any load and count as supporters
}

// Carries reports whether the bin's weight limit allows a load of the given weight.
func (b *Bin) Carries(weight int64) bool { return b.MaxWeight == nil || weight <= *b.MaxWeight }

// An Item is a type of box.
type Item struct {
	ID        string
	Size      Vec // length, width and height
	Count     int
	Weight    int64
	Value     *int64 // nil for its volume
	Rotations Rotations
	// LoadBearing is the greatest pressure on its top, in scaled weight per scaled area. It is nil for no limit.
	LoadBearing *big.Rat
	// MaxLoad is the greatest total weight on its top. It is nil for no limit.
	MaxLoad *int64
}

// Orientations returns the allowed rotations of the item that give different extents.
func (it *Item) Orientations() []Orientation {
	all := make([]Orientation, 0, 6)
	for r := LWH; r <= HWL; r++ {
		size := r.Apply(it.Size)
		if it.Rotations.Has(r) && !slices.ContainsFunc(all, func(o Orientation) bool { return o.Size == size }) {
			all = append(all, Orientation{r, size})
		}
	}
	return all
}

// OrientationsIn returns those of the item's orientations that fit a space of the given size.
func (it *Item) OrientationsIn(room Vec) []Orientation {
	return slices.DeleteFunc(it.Orientations(), func(o Orientation) bool { return !o.Size.Within(room) })
}

// BearsNothing reports whether a load limit of zero forbids any box, however light, to rest on the item.
func (it *Item) BearsNothing() bool {
	return it.LoadBearing != nil && it.LoadBearing.Sign() == 0 || it.MaxLoad != nil && *it.MaxLoad == 0
}

// Stock returns how many bins of type b a solution may use. A type with no count has one bin, except under
// [Cost], where it has [MaxBoxes], which no solution can exceed.
func (in *Instance) Stock(b int) int {
	switch count := in.Bins[b].Count; {
	case count != nil:
		return *count
	case in.Objective == Cost:
		return MaxBoxes
	default:
		return 1
	}
}

// Demand returns the set of all boxes to be packed.
func (in *Instance) Demand() Set {
	counts := make([]int, len(in.Items))
	for t := range in.Items {
		counts[t] = in.Items[t].Count
	}
	return NewSet(counts)
}

// LeftBehind returns the boxes of the demand that the loads do not hold.
func (in *Instance) LeftBehind(loads []Load) Set {
	left := in.Demand().Counts(len(in.Items))
	for _, load := range loads {
		for _, block := range load.Blocks {
			left[block.Item] -= block.Count() * load.Count
		}
	}
	return NewSet(left)
}

// Clone returns a copy whose lists of bins and items can be changed freely. It shares what their
// pointers and obstacle lists refer to.
func (in *Instance) Clone() *Instance {
	clone := *in
	clone.Bins, clone.Items = slices.Clone(in.Bins), slices.Clone(in.Items)
	return &clone
}
