package onebin

import (
	"context"

	"github.com/packbound/packbound/bounds"
)

// mostScaledItems limits the items of a set for which scales are sought.
const mostScaledItems = 40

// Scales returns the rung that refutes by conservative scales from linear programs, for the given [Frames]. It
// suits sets of many different sizes, whose cells are too many to weigh, and its refutations are rows.
func Scales(frames []*bounds.Frame) Rung {
	return Rung{Name: "scales", From: 16 * FirstBudget, Try: func(ctx context.Context, q Question) Answer {
		if len(q.Set) > mostScaledItems {
			return Answer{Final: true}
		}
		row, work, final := frames[q.Bin].Scales(ctx, q.Set, q.Work)
		if row == nil {
			return Answer{Final: final, Work: work}
		}
		answer := refute(q.Set, work)
		answer.Refutation.Row, answer.Refutation.Witness = row, row.Witness
		return answer
	}}
}
