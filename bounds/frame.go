package bounds

import (
	"math/big"
	"slices"

	"github.com/packbound/packbound/model"
)

// A Frame is a bin type as a supply of boxes sees it. What it proves holds for the subsets of that supply.
// It is safe for concurrent use.
type Frame struct {
	in     *model.Instance
	supply model.Set
	shapes [][]model.Vec // per item, the extents that fit the bin
	room   model.Vec     // the bin, shrunk
	free   *big.Int      // the bin's own volume, less its obstacles
}

// NewFrame returns the frame of a bin for a supply of the instance's items.
func NewFrame(in *model.Instance, bin *model.Bin, supply model.Set) *Frame {
	f := &Frame{in: in, shapes: make([][]model.Vec, len(in.Items)), room: bin.Size, free: freeVolume(bin)}
	for _, c := range supply {
		item := &in.Items[c.Item]
		for _, o := range item.OrientationsIn(bin.Size) {
			if bin.Carries(item.Weight) && hasPlace(bin, o.Size) {
				f.shapes[c.Item] = append(f.shapes[c.Item], o.Size)
			}
		}
	}
	return f.Narrow(supply)
}

// Narrow returns the frame for a subset of the supply, in which the bin may shrink further.
func (f *Frame) Narrow(supply model.Set) *Frame {
	narrow := *f
	narrow.supply = supply
	for axis := range narrow.room {
		narrow.room[axis] = f.shrink(supply, axis)
	}
	return &narrow
}

// Takes reports whether one box of the item has a place in the empty bin, by geometry and weight.
func (f *Frame) Takes(item int) bool { return len(f.shapes[item]) > 0 }

// Shapes returns the extents in which the item has a place in the empty bin.
func (f *Frame) Shapes(item int) []model.Vec { return f.shapes[item] }

// lengths returns the distinct extents of the supply's boxes along an axis, in rising order.
func (f *Frame) lengths(axis int) []int64 {
	var lengths []int64
	for _, c := range f.supply {
		for _, shape := range f.shapes[c.Item] {
			lengths = append(lengths, shape[axis])
		}
	}
	slices.Sort(lengths)
	return slices.Compact(lengths)
}

// Room returns the bin's size, shrunk to what sums of the boxes' sides can reach.
func (f *Frame) Room() model.Vec { return f.room }

// Volume returns the most volume that a packing can have. The shrunk bin holds for packings that have been
// pushed toward the origin with the obstacles gone, so the obstacles count against the whole bin alone.
func (f *Frame) Volume() *big.Int {
	if shrunk := f.room.Volume(); shrunk.Cmp(f.free) < 0 {
		return shrunk
	}
	return new(big.Int).Set(f.free)
}

// VolumeRow returns the row that keeps the boxes within [Frame.Volume].
func (f *Frame) VolumeRow() Row { return volumeRow(f.in, f.Volume()) }

// Conflict reports whether a box of item a and a box of item b can never share the bin: in every pair of
// orientations, they are too long to stand side by side along any axis.
func (f *Frame) Conflict(a, b int) bool {
	for _, p := range f.shapes[a] {
		for _, q := range f.shapes[b] {
			if sum := p.Add(q); sum[model.X] <= f.room[model.X] || sum[model.Y] <= f.room[model.Y] || sum[model.Z] <= f.room[model.Z] {
				return false
			}
		}
	}
	return true
}

// hasPlace reports whether a box of the given extents may have a place among the obstacles. A box that has
// one can be pushed until it meets a wall or an obstacle on each axis, so only those positions are tried.
func hasPlace(bin *model.Bin, size model.Vec) bool {
	const mostObstacles = 40 // beyond these the rest are ignored, which errs toward yes
	obstacles := bin.Obstacles[:min(len(bin.Obstacles), mostObstacles)]
	return len(obstacles) == 0 || placeFrom(obstacles, bin.Size, size, model.X)
}

// placeFrom tries each stop along one axis, against the obstacles that the box overlaps on the axes before it.
func placeFrom(obstacles []model.Cuboid, room, size model.Vec, axis int) bool {
	if len(obstacles) == 0 || axis > model.Z {
		return len(obstacles) == 0
	}
	for i := -1; i < len(obstacles); i++ {
		at := int64(0)
		if i >= 0 {
			at = obstacles[i].Far()[axis]
		}
		if at+size[axis] > room[axis] {
			continue
		}
		var crossed []model.Cuboid
		for _, o := range obstacles {
			if o.At[axis] < at+size[axis] && at < o.Far()[axis] {
				crossed = append(crossed, o)
			}
		}
		if placeFrom(crossed, room, size, axis+1) {
			return true
		}
	}
	return false
}
