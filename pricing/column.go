package pricing

import (
	"sync/atomic"

	"github.com/packbound/packbound/model"
)

// A State says what is known of a column's set.
type State uint32

// The states. A column leaves Unchecked at most once.
const (
	Unchecked State = iota // it serves the bound, and never a solution
	Packed
	Refuted
)

// A Column is a set of boxes for one bin of a given type. It is safe for concurrent use.
type Column struct {
	Bin     int
	Set     model.Set
	state   atomic.Uint32
	packing atomic.Pointer[model.Packing]
}

// NewColumn returns the packed column of a packing that obeys the rules.
func NewColumn(p model.Packing) *Column {
	c := &Column{Bin: p.Bin, Set: p.Set()}
	c.Pack(p)
	return c
}

// State returns what is known of the column now.
func (c *Column) State() State { return State(c.state.Load()) }

// Packing returns the packing of a packed column.
func (c *Column) Packing() model.Packing { return *c.packing.Load() }

// Pack records a packing of the column's set.
func (c *Column) Pack(p model.Packing) {
	c.packing.CompareAndSwap(nil, &p)
	c.state.Store(uint32(Packed))
}

func (c *Column) refute() { c.state.CompareAndSwap(uint32(Unchecked), uint32(Refuted)) }
