package onebin

import (
	"context"

	"github.com/packbound/packbound/bounds"
	"github.com/packbound/packbound/model"
)

// The budgets from which the dearer refutations are tried.
const (
	narrowFrom   = 4 * FirstBudget
	thoroughFrom = 16 * FirstBudget
)

// mostPairs limits the items whose pairs are tried for a conflict.
const mostPairs = 300

// Refutations returns the rungs that refute by geometry with no search, cheapest first, for the given
// [bounds.Frames]. Each is tried once on a set.
func Refutations(frames []*bounds.Frame) []Rung {
	once := func(name string, from int64, try func(*bounds.Frame, model.Set) Answer) Rung {
		return Rung{name, from, func(_ context.Context, q Question) Answer {
			answer := try(frames[q.Bin], q.Set)
			answer.Final = answer.Verdict == Unknown
			return answer
		}}
	}
	return []Rung{
		once("conflict", 0, conflict),
		once("dff", 0, func(f *bounds.Frame, set model.Set) Answer { return dff(f, set, false) }),
		once("l2", narrowFrom, func(f *bounds.Frame, set model.Set) Answer { return overOne(f.Narrow(set).L2(set), set) }),
		once("cubes", narrowFrom, func(f *bounds.Frame, set model.Set) Answer { return overOne(f.Narrow(set).Cubes(set), set) }),
		once("dff-thorough", thoroughFrom, func(f *bounds.Frame, set model.Set) Answer { return dff(f, set, true) }),
		once("dff-shrunk", thoroughFrom, shrunk),
	}
}

func conflict(frame *bounds.Frame, set model.Set) Answer {
	work := int64(1 + len(set)*min(len(set), mostPairs)/16)
	for i, a := range set[:min(len(set), mostPairs)] {
		for _, b := range set[:i+1] {
			if (a.Item != b.Item || a.Count > 1) && frame.Conflict(a.Item, b.Item) {
				return refute(model.Set{{Item: a.Item, Count: 1}}.With(b.Item, 1), work)
			}
		}
	}
	return Answer{Work: work}
}

// dff refutes by a product of dual feasible functions, which is a row for the frame's whole supply.
func dff(frame *bounds.Frame, set model.Set, thorough bool) Answer {
	product, work := frame.Tightest(set, thorough)
	if product.Share > 1 {
		if row := product.Row(); !row.Admits(set) {
			answer := refute(set, work)
			answer.Refutation.Row, answer.Refutation.Witness = &row, row.Witness
			return answer
		}
	}
	return Answer{Work: work}
}

// shrunk is dff in the bin as this set alone shrinks it. Its row does not hold for other sets.
func shrunk(frame *bounds.Frame, set model.Set) Answer {
	narrow := frame.Narrow(set)
	if narrow.Room() == frame.Room() {
		return Answer{Work: int64(10 + len(set))}
	}
	answer := dff(narrow, set, true)
	if answer.Verdict == Refuted {
		answer.Refutation.Row = nil
	}
	return answer
}

func overOne(bins int64, set model.Set) Answer {
	work := int64(30 + 10*len(set))
	if bins > 1 {
		return refute(set, work)
	}
	return Answer{Work: work}
}
