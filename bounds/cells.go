package bounds

import (
	"math"
	"slices"

	"github.com/packbound/packbound/model"
)

// sumsPerWork is the number of sums over a range of points that make one unit of work.
const sumsPerWork = 25

// Row returns the row that the points give for the listed items in a bin of the given size, and the work
// spent. Other items count nothing. The weights must add up to at most 2^60.
//
// No two boxes of a packing hold the same point, so the weights that they hold add up to at most the total.
// Each box holds at least the least weight that its item can hold anywhere in the bin.
func (p *Points) Row(in *model.Instance, size model.Vec, items model.Set) (Row, int64) {
	sums := p.prefixSums()
	row := Row{Coef: make([]int64, len(in.Items)), Cap: sums[len(sums)-1], Witness: &Witness{Points: p}}
	work := len(sums)
	for _, c := range items {
		for i, o := range in.Items[c.Item].OrientationsIn(size) {
			least, tried := p.least(sums, size, o.Size)
			if work += tried + 4*sumsPerWork; i == 0 || least < row.Coef[c.Item] {
				row.Coef[c.Item] = least
			}
		}
	}
	return row, int64(work / sumsPerWork)
}

// strides returns the steps along each axis in the table of prefix sums.
func (p *Points) strides() [3]int {
	return [3]int{(len(p.At[1]) + 1) * (len(p.At[2]) + 1), len(p.At[2]) + 1, 1}
}

// prefixSums returns, for each (i, j, k), the weight of the points whose indices are all smaller.
func (p *Points) prefixSums() []int64 {
	step, next := p.strides(), 0
	sums := make([]int64, (len(p.At[0])+1)*step[0])
	for i := range p.At[0] {
		for j := range p.At[1] {
			line := int64(0)
			for k := range p.At[2] {
				line += p.Weights[next]
				next++
				at := (i+1)*step[0] + (j+1)*step[1] + k + 1
				sums[at] = line + sums[at-step[0]] + sums[at-step[1]] - sums[at-step[0]-step[1]]
			}
		}
	}
	return sums
}

// least returns the least weight that a box of the given extents holds, and the number of places tried.
func (p *Points) least(sums []int64, size, shape model.Vec) (least int64, tried int) {
	var held [3][][2]int
	for axis, step := range p.strides() {
		held[axis] = heldRanges(p.At[axis], size[axis], shape[axis], step)
	}
	least = math.MaxInt64
	for _, x := range held[0] {
		for _, y := range held[1] {
			a, b, c, d := sums[x[1]+y[1]:], sums[x[0]+y[1]:], sums[x[1]+y[0]:], sums[x[0]+y[0]:]
			for _, z := range held[2] {
				lo, hi := z[0], z[1]
				least = min(least, (a[hi]-b[hi]-c[hi]+d[hi])-(a[lo]-b[lo]-c[lo]+d[lo]))
			}
		}
	}
	return least, len(held[0]) * len(held[1]) * len(held[2])
}

// heldRanges returns the ranges of points that an extent holds when it starts at 0 or just past a point,
// as indices times step. From any other start it can move back one unit and gain no point.
func heldRanges(points []int64, side, extent int64, step int) [][2]int {
	ranges := make([][2]int, 0, len(points)+1)
	for lo, start := 0, int64(0); start+extent <= side; lo++ {
		hi, _ := slices.BinarySearch(points, start+extent)
		if ranges = append(ranges, [2]int{lo * step, hi * step}); lo == len(points) {
			break
		}
		start = points[lo] + 1
	}
	return ranges
}
