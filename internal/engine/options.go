package engine

import (
	"time"

	"github.com/packbound/packbound/model"
)

// Options sets up a run. The zero value has no limits, uses every core, and takes the defaults named here.
type Options struct {
	TimeLimit time.Duration // 0 for none
	NodeLimit int           // 0 for none
	Threads   int           // 0 for every core
	Seed      uint64
	Method    string // "price", the default
	LP        string // "builtin", the default, or "highs"
	Branching string // which fractional sum to branch on: "half", the default, or "one"
	Order     string // of the nodes: "best", the default, or "depth" for Hansen's lazy depth-first search
	Visible   int    // boxes that the least-waste greedy sees at a time; 0 for all
	Open      int    // bins that it fills at a time; 0 for one
	// Progress, if set, is called about ten times a second, never by two goroutines at once.
	Progress func(Progress)
}

// Progress is the state of a run. Value and Bound are nil until they exist.
type Progress struct {
	Elapsed              time.Duration
	Nodes, Columns, Cuts int
	Value, Bound         *model.Decimal
}

// A NamedBound is the bound that one technique proves.
type NamedBound struct {
	Name       string
	Value      *model.Decimal // nil if Infeasible
	Unrounded  float64
	Infeasible bool
	Elapsed    time.Duration
}

// An InputError says that the instance or the options are wrong, rather than the program.
type InputError struct {
	Err error
}

func (e *InputError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *InputError) Unwrap() error { return e.Err }
