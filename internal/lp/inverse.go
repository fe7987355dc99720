package lp

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// An inverse is B⁻¹ in full, column by column: element [i][r] belongs to row i of the program and position r
// of the basis. With few rows, dense vector operations that skip zero multipliers cost less than the
// bookkeeping of a sparse LU form. Methods return their effort.
type inverse [][]float64

// effortCall is the fixed effort of one operation on a vector.
const effortCall = 20

// reset makes b the inverse of −I, the basis of m logical variables.
func (b *inverse) reset(m int) int {
	*b = (*b)[:0]
	for i := range m {
		*b = extend(*b)
		(*b)[i] = zeros((*b)[i], m)
		(*b)[i][i] = -1
	}
	return m * (m + effortCall)
}

// border adds a row and its logical variable. The entries are the row's coefficients, by position.
func (b *inverse) border(entries []Entry) int {
	m := len(*b)
	for i, column := range *b {
		(*b)[i] = append(column, dot(entries, column))
	}
	*b = extend(*b)
	(*b)[m] = zeros((*b)[m], m+1)
	(*b)[m][m] = -1
	return m * (effortSparse*len(entries) + effortCall)
}

// solveSparse sets out to B⁻¹a.
func (b inverse) solveSparse(out []float64, a []Entry) int {
	clear(out)
	for _, e := range a {
		floats.AddScaled(out, e.Value, b[e.Index])
	}
	return len(a) * (len(b) + effortCall)
}

// solve sets out to B⁻¹a.
func (b inverse) solve(out, a []float64) (effort int) {
	clear(out)
	for i, value := range a {
		if value != 0 {
			floats.AddScaled(out, value, b[i])
			effort += len(b) + effortCall
		}
	}
	return effort
}

// row sets out to row r, without the entries that are mere rounding error.
func (b inverse) row(out []float64, r int) int {
	size := 0.0
	for i, column := range b {
		out[i] = column[r]
		size += math.Abs(column[r])
	}
	for i, value := range out {
		if math.Abs(value) < dropTolerance*size {
			out[i], b[i][r] = 0, 0
		}
	}
	return 2 * effortScan * len(b)
}

// pivot replaces the variable in position r, given row r and B⁻¹ times the new variable's column.
func (b inverse) pivot(r int, column, row []float64) (effort int) {
	scale := 1 / column[r]
	for i, value := range row {
		if value != 0 {
			floats.AddScaled(b[i], -value*scale, column)
			b[i][r] = value * scale
			effort += len(b) + effortCall
		}
	}
	return effort
}

// rowNorms sets out to the squared norm of each row.
func (b inverse) rowNorms(out []float64) int {
	clear(out)
	for _, column := range b {
		for r, value := range column[:len(out)] {
			out[r] += value * value
		}
	}
	return 2 * len(b) * len(b)
}

func dot(entries []Entry, v []float64) float64 {
	total := 0.0
	for _, e := range entries {
		total += e.Value * v[e.Index]
	}
	return total
}

// dotSize returns the sum of the magnitudes of the terms of dot, which scales its rounding error.
func dotSize(entries []Entry, v []float64) float64 {
	total := 0.0
	for _, e := range entries {
		total += math.Abs(e.Value * v[e.Index])
	}
	return total
}

// largest returns the greatest magnitude in v.
func largest(v []float64) float64 {
	most := 0.0
	for _, value := range v {
		if size := math.Abs(value); size > most {
			most = size
		}
	}
	return most
}

// addProduct adds scale·yA to out, where rows holds A, and returns the effort.
func addProduct(out []float64, scale float64, y []float64, rows [][]Entry) (effort int) {
	for i, value := range y {
		if value == 0 {
			continue
		}
		value *= scale
		for _, e := range rows[i] {
			out[e.Index] += value * e.Value
		}
		effort += effortSparse*len(rows[i]) + effortCall
	}
	return effort
}
