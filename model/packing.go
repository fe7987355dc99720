package model

import (
	"iter"
	"slices"
)

// A Box is a placed copy of an item. Its Size holds its extents along x, y and z as placed.
type Box struct {
	Item     int
	Rotation Rotation
	Cuboid
}

// A Block is a gapless grid of equal boxes: Repeat[a] of them along each axis a, starting with Box.
type Block struct {
	Box
	Repeat Vec
}

// Single returns the block that holds just b.
func (b Box) Single() Block { return Block{b, Vec{1, 1, 1}} }

// Count returns the number of boxes in the block.
func (b Block) Count() int { return int(b.Repeat[X] * b.Repeat[Y] * b.Repeat[Z]) }

// Hull returns the space that the whole block takes.
func (b Block) Hull() Cuboid {
	return Cuboid{b.At, Vec{b.Size[X] * b.Repeat[X], b.Size[Y] * b.Repeat[Y], b.Size[Z] * b.Repeat[Z]}}
}

// Boxes yields the block's boxes in loading order: by x, then by z, then by y.
func (b Block) Boxes() iter.Seq[Box] {
	return func(yield func(Box) bool) {
		box := b.Box
		for i := range b.Repeat[X] {
			for k := range b.Repeat[Z] {
				for j := range b.Repeat[Y] {
					box.At = b.At.Add(Vec{i * b.Size[X], j * b.Size[Y], k * b.Size[Z]})
					if !yield(box) {
						return
					}
				}
			}
		}
	}
}

// A Packing is the content of one bin, in loading order. Packings are shared, so nothing changes one.
type Packing struct {
	Bin    int
	Blocks []Block
}

// Boxes yields the packing's boxes in loading order.
func (p Packing) Boxes() iter.Seq[Box] {
	return func(yield func(Box) bool) {
		for _, block := range p.Blocks {
			for box := range block.Boxes() {
				if !yield(box) {
					return
				}
			}
		}
	}
}

// Set returns the items that the packing holds.
func (p Packing) Set() Set {
	all := make(Set, len(p.Blocks))
	for i, block := range p.Blocks {
		all[i] = Copies{block.Item, block.Count()}
	}
	slices.SortFunc(all, func(a, b Copies) int { return a.Item - b.Item })
	set := all[:0]
	for _, c := range all {
		if last := len(set) - 1; last >= 0 && set[last].Item == c.Item {
			set[last].Count += c.Count
		} else {
			set = append(set, c)
		}
	}
	return set
}

// Reach returns the farthest that any box extends along each axis.
func (p Packing) Reach() Vec {
	var reach Vec
	for _, block := range p.Blocks {
		for a, far := range block.Hull().Far() {
			reach[a] = max(reach[a], far)
		}
	}
	return reach
}

// A Load is a packing and the number of bins that are packed that way.
type Load struct {
	Packing
	Count int
}
