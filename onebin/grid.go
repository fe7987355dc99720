package onebin

import (
	"context"

	"github.com/packbound/packbound/internal/grid"
	"github.com/packbound/packbound/internal/statics"
	"github.com/packbound/packbound/model"
)

// Grid returns the rung that tries every position on the integer grid, from the floor up. It decides the
// general and the robot class under any statics and obstacles, or none, and gives up at once unless the bin
// is small. It has nothing to say of the corner class, which [Corner] decides.
func Grid(in *model.Instance) Rung { return gridRung("grid", in, grid.Enumerate) }

func gridRung(name string, in *model.Instance, search func(context.Context, grid.Problem, int64) grid.Result) Rung {
	rules := statics.NewRules(in)
	return Rung{Name: name, Try: func(ctx context.Context, q Question) Answer {
		if in.Rules.Packing == model.Corner {
			return Answer{Final: true}
		}
		result := search(ctx, grid.Problem{Instance: in, Rules: rules, Bin: q.Bin, Set: q.Set}, q.Work)
		answer := Answer{Work: result.Work}
		switch result.Outcome {
		case grid.Found:
			answer.Verdict, answer.Packing = Fits, result.Packing
		case grid.Exhausted:
			answer.Verdict = Refuted
			answer.Refutation = &Refutation{Set: q.Set, Hereditary: rules == nil, Weight: rules != nil, Statics: rules != nil}
		case grid.Declined:
			answer.Final = true
		case grid.Stopped:
		}
		return answer
	}}
}
