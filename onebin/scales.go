package onebin

import (
	"context"

	"github.com/packbound/packbound/bounds"
)

const (
	// mostScaledItems limits the items of a set for which scales are sought.
	mostScaledItems = 40
	// scalesWork is the work of the one try. Most scales that exist are found within it, and few within a quarter.
	scalesWork = 128 * FirstBudget
)

// Scales returns the rung that refutes by conservative scales from linear programs, for the given [bounds.Frames]. It
// suits sets of many different sizes, whose cells are too many to weigh, and its refutations are rows. It is
// tried once on a set, with a fixed amount of work.
func Scales(frames []*bounds.Frame) Rung {
	return Rung{Name: "scales", From: scalesWork / 2, Try: func(ctx context.Context, q Question) Answer {
		if len(q.Set) > mostScaledItems {
			return Answer{Final: true}
		}
		row, work := frames[q.Bin].Scales(ctx, q.Set, scalesWork)
		if row == nil {
			return Answer{Final: true, Work: work}
		}
		answer := refute(q.Set, work)
		answer.Refutation.Row, answer.Refutation.Witness = row, row.Witness
		return answer
	}}
}
