package pricing

import (
	"context"
	"slices"

	"github.com/packbound/packbound/model"
	"github.com/packbound/packbound/onebin"
)

// mostLifts limits the cuts that lifting draws from one.
const mostLifts = 16

// learn turns a hereditary refutation into a row if it has one, and else into a short cut and its lifts.
func (p *Pricer) learn(ctx context.Context, answer onebin.Answer, budget int64) judgement {
	refutation := answer.Refutation
	known := p.bins[refutation.Bin]
	if refutation.Row != nil && known.addRow(*refutation.Row) {
		return judgement{Answer: answer, row: true}
	}
	refutation, work := p.Shrink(ctx, refutation, budget)
	answer.Refutation, answer.Work = refutation, answer.Work+work
	result := judgement{Answer: answer, cuts: []model.Set{refutation.Set}}
	if known.addCut(refutation.Set) {
		for _, lifted := range p.lift(refutation) {
			if result.Work += 10; known.addCut(lifted) {
				result.cuts = append(result.cuts, lifted)
			}
		}
	}
	return result
}

// Shrink takes boxes out of a hereditary refutation, smallest first, for as long as the rest is refuted too.
// The result is minimal if every check decides within the budget. It also returns the work spent.
func (p *Pricer) Shrink(ctx context.Context, refutation *onebin.Refutation, budget int64) (*onebin.Refutation, int64) {
	work, checker := int64(0), p.geometry
	if refutation.Statics {
		checker = p.rules
	}
	for _, c := range slices.Backward(refutation.Set.LargestFirst(p.in.Items)) {
		// Bisect on the item's count: fewer than low are not known to be refuted.
		for low, try := 0, 0; low < refutation.Set.Count(c.Item) && ctx.Err() == nil; try = (low + refutation.Set.Count(c.Item)) / 2 {
			part := refutation.Set.With(c.Item, try-refutation.Set.Count(c.Item))
			answer := checker.Check(ctx, onebin.Question{Bin: refutation.Bin, Set: part, Work: budget})
			if work += answer.Work; answer.Verdict == onebin.Refuted && answer.Refutation.Hereditary {
				refutation = answer.Refutation
			} else {
				low = try + 1
			}
		}
	}
	return refutation, work
}

// lift returns the cuts that follow when one box of a refutation by geometry or weight gives way to a further
// box of an item that dominates it. Where an item dominates all of the set, these are inequality (9).
func (p *Pricer) lift(refutation *onebin.Refutation) []model.Set {
	if refutation.Statics {
		return nil
	}
	var lifted []model.Set
	frame, set := p.bins[refutation.Bin].frame, refutation.Set
	for _, c := range set {
		for t := range p.in.Items {
			if t == c.Item || set.Count(t) >= p.in.Items[t].Count || !frame.Takes(t) ||
				refutation.Weight && p.in.Items[t].Weight < p.in.Items[c.Item].Weight ||
				!dominates(frame.Shapes(t), frame.Shapes(c.Item)) {
				continue
			}
			if lifted = append(lifted, set.With(c.Item, -1).With(t, 1)); len(lifted) == mostLifts {
				return lifted
			}
		}
	}
	return lifted
}

// dominates reports whether every one of the large shapes contains one of the small. Wherever a large box
// stands, a small one could then stand at the same near corner, and the packing would keep its order.
func dominates(large, small []model.Vec) bool {
	for _, outer := range large {
		if !slices.ContainsFunc(small, func(inner model.Vec) bool { return inner.Within(outer) }) {
			return false
		}
	}
	return true
}
