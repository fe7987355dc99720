package model

import "time"

// Stats counts what a run did.
type Stats struct {
	Nodes, Columns, Cuts int
	Work                 int64 // over all threads, in units of about 0.1 µs; it compares runs of one release
	// Inexact says that the bound rests on floating point, as that of a MIP method may.
	Inexact    bool
	Techniques []Technique
	Profile    *Profile // nil unless the run was profiled
}

// A Technique counts the use of one named part of the solver.
type Technique struct {
	Name                   string
	Calls, Successes, Work int64
	// Time is the CPU time that it took itself, without that of the techniques that it called. Only a profiled
	// run measures it.
	Time time.Duration
}

// Progress is the state of a run that is under way.
type Progress struct {
	Elapsed              time.Duration
	Nodes, Columns, Cuts int
	Value, Bound         *Decimal // nil until they exist
}

// A Profile says what pricing learnt, and which sets it spent its time on.
type Profile struct {
	CPU time.Duration // of the whole process, during the run
	// Searching is the time of the one-bin checks, and Undecided the part of it that went on sets which stayed unknown.
	Searching, Undecided time.Duration
	Rows                 int         // learnt, and in force at the end
	Cuts                 map[int]int // in force at the end, by their number of boxes
	Costliest            []CostlySet // the dearest first
}

// A CostlySet is a set that the one-bin check spent much time on.
type CostlySet struct {
	// Question has the set's boxes, its bin type and the rules that were asked about.
	Question  *Instance
	Status    Status // Feasible if it fits, Infeasible if it does not, or Unknown
	Technique string // that decided it
	Time      time.Duration
}
