// Package lp solves the linear programs
//
//	minimise c·x  subject to  lo ≤ Ax ≤ hi,  l ≤ x ≤ u,
//
// again and again as rows, columns, bounds and costs change. The reduced cost of column j under the duals y
// is c[j] − y·A[j], so a row at its lower limit has y ≥ 0 and a row at its upper limit has y ≤ 0.
//
// Results are in floating point. They guide the search and never prove anything.
package lp

import "context"

// An Entry is a coefficient of a row or a column. Index names the column or row that it crosses.
type Entry struct {
	Index int
	Value float64
}

// A Status is the outcome of a solve.
type Status uint8

// The outcomes.
const (
	Stopped Status = iota // by the budget, the context or numerical trouble
	Optimal
	Infeasible
	Unbounded
)

// A Solver holds one linear program and its last basis. Rows and columns are numbered from 0 as they are
// added. A missing limit is ±Inf. A Solver keeps no slice that it is given, and is for one goroutine.
type Solver interface {
	AddRow(lo, hi float64, entries []Entry)
	AddColumn(cost, lo, hi float64, entries []Entry)
	SetRowLimits(row int, lo, hi float64)
	SetColumnLimits(column int, lo, hi float64)
	SetCost(column int, cost float64)
	// Solve starts from the last basis. It returns the work that it spent, in the units of package meter.
	Solve(ctx context.Context, work int64) (Status, int64)
	// Objective, Primal and Duals describe the last optimal solve. The slices hold until the next change.
	Objective() float64
	Primal() []float64
	Duals() []float64
	// Clear removes every row and column.
	Clear()
	// Close frees what the solver holds outside Go's heap.
	Close()
}
