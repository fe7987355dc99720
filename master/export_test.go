package master

import "github.com/packbound/packbound/internal/lp"

// NewLP lets a test hand a master any solver.
func NewLP(solver lp.Solver) *LP { return &LP{solver} }
