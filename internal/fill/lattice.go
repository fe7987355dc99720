package fill

// A lattice lays out tables with one entry for each corner of a cell. The last axis runs fastest. A table of
// values per cell keeps each at the cell's far corner, so that running sums turn it into prefix sums in place.
type lattice struct {
	n    [3]int
	step [3]int
	size int
}

func newLattice(n [3]int) lattice {
	row := n[2] + 1
	layer := row * (n[1] + 1)
	return lattice{n, [3]int{layer, row, 1}, layer * (n[0] + 1)}
}

// cell returns the index of a cell's value.
func (l *lattice) cell(i, j, k int) int { return (i+1)*l.step[0] + (j+1)*l.step[1] + k + 1 }

// diagonal is the step from a cell's near corner to its far corner.
func (l *lattice) diagonal() int { return l.cell(0, 0, 0) }

// corners locates a region in a table: its near corner, and the steps to its far faces.
type corners struct{ near, a, b, c int32 }

func (l *lattice) corners(g region) corners {
	i, j, k := g.lo(0), g.lo(1), g.lo(2)
	return corners{
		int32(i*l.step[0] + j*l.step[1] + k),
		int32((g.hi(0) - i) * l.step[0]), int32((g.hi(1) - j) * l.step[1]), int32(g.hi(2) - k),
	}
}

type number interface{ int32 | float32 }

// held returns a region's total from prefix sums.
func held[T number](sums []T, c corners) T {
	p, q := c.near, c.near+c.a
	return (sums[q+c.b+c.c] - sums[q+c.b] - sums[q+c.c] + sums[q]) - (sums[p+c.b+c.c] - sums[p+c.b] - sums[p+c.c] + sums[p])
}

// spread changes a table so that its running sums gain an amount at the near corner of each cell of a region.
func spread[T number](table []T, c corners, amount T) {
	p, q := c.near, c.near+c.a
	table[p] += amount
	table[p+c.c] -= amount
	table[p+c.b] -= amount
	table[p+c.b+c.c] += amount
	table[q] -= amount
	table[q+c.c] += amount
	table[q+c.b] += amount
	table[q+c.b+c.c] -= amount
}

// accumulate sets sums to the running sums of values along all three axes. The two may be one table.
func accumulate[T number](l *lattice, sums, values []T) {
	layer, row := l.step[0], l.step[1]
	var buffer [fieldMax]T
	area := buffer[:row] // the sums within the layer, up to the current row
	for start := 0; start < l.size; start += layer {
		clear(area)
		for at := start; at < start+layer; at += row {
			in, out, line := values[at:][:len(area)], sums[at:][:len(area)], T(0)
			if start == 0 {
				for k, v := range in {
					line += v
					area[k] += line
					out[k] = area[k]
				}
				continue
			}
			below := sums[at-layer:][:len(area)]
			for k, v := range in {
				line += v
				area[k] += line
				out[k] = area[k] + below[k]
			}
		}
	}
}

// volumes returns each cell's share of the raster's volume.
func (r *Raster) volumes(l *lattice) []float32 {
	shares := make([]float32, l.size)
	whole := r.Size.Bulk()
	for i, x := range r.axes[0].lengths {
		for j, y := range r.axes[1].lengths {
			for k, z := range r.axes[2].lengths {
				shares[l.cell(i, j, k)] = float32(x * y * z / whole)
			}
		}
	}
	return shares
}

// wholeWeight is about what rounded weights add up to. Twice as much still fits an int32.
const wholeWeight = 1 << 29

// round sets integer weights in proportion to the given ones. None is negative, and their total is below
// 2·wholeWeight whatever the input holds.
func round(weights []int32, shares []float32) {
	total := 0.0
	for _, share := range shares {
		if share > 0 {
			total += float64(share)
		}
	}
	for i, share := range shares {
		weights[i] = 0
		if scaled := float64(share) / total * wholeWeight; share > 0 && scaled <= wholeWeight {
			weights[i] = int32(scaled)
		}
	}
}
