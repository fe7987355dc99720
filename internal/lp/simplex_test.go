package lp_test

import (
	"flag"
	"testing"

	"github.com/packbound/packbound/internal/lp"
	"github.com/packbound/packbound/internal/lp/lptest"
)

var seeds = flag.Uint64("seeds", 300, "random programs of each family")

func newProgram() *lptest.Program {
	return &lptest.Program{Solvers: []lp.Solver{lp.NewSimplex()}, DualTolerance: 1e-9}
}

func TestRandomProgramsAreCertified(t *testing.T) {
	p, tally := newProgram(), map[lp.Status]int{}
	for _, family := range lptest.Families() {
		for seed := range *seeds {
			if err := family.Exercise(p, seed, tally); err != nil {
				t.Error(err)
			}
		}
	}
	if min(tally[lp.Optimal], tally[lp.Infeasible], tally[lp.Unbounded]) < 100 {
		t.Errorf("an outcome is too rare: %v", tally)
	}
}

func BenchmarkSimplex(b *testing.B) { lptest.Benchmark(b, lp.NewSimplex()) }
