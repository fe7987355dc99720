package lp

import (
	"context"
	"math"
	"testing"
)

// twins returns a solved program with the optimum 2.5, in which columns 0 and 1 are parallel and 0 and 2 are basic.
func twins(t *testing.T) *simplex {
	s := &simplex{}
	s.AddRow(2, math.Inf(1), nil)
	s.AddRow(3, math.Inf(1), nil)
	s.AddColumn(1, 0, math.Inf(1), []Entry{{0, 1}, {1, 1}})
	s.AddColumn(3, 0, math.Inf(1), []Entry{{0, 2}, {1, 2}})
	s.AddColumn(1, 0, math.Inf(1), []Entry{{1, 2}})
	expectTwinsOptimum(t, s)
	return s
}

func expectTwinsOptimum(t *testing.T, s *simplex) {
	t.Helper()
	s.restart()
	status, _ := s.Solve(context.Background(), math.MaxInt64)
	if y := s.Duals(); status != Optimal || math.Abs(s.Objective()-2.5)+math.Abs(y[0]-0.5)+math.Abs(y[1]-0.5) > 1e-12 {
		t.Fatalf("status %d, objective %v, duals %v", status, s.Objective(), y)
	}
}

func TestSingularBasisIsRepaired(t *testing.T) {
	s := twins(t)
	s.rest(s.columns[2])
	s.setPlace(s.columns[1], basic)
	s.inversion = due
	expectTwinsOptimum(t, s)
}

func TestInaccurateInverseIsRebuilt(t *testing.T) {
	s := twins(t)
	s.inverse[0][0] += 3
	s.SetRowLimits(0, 1, math.Inf(1))
	s.Solve(context.Background(), math.MaxInt64)
	if math.Abs(s.Objective()-2) > 1e-12 {
		t.Errorf("objective %v, want 2", s.Objective())
	}
	s.SetRowLimits(0, 2, math.Inf(1))
	expectTwinsOptimum(t, s)
}
