package engine

import (
	"context"
	"slices"
	"sync"

	"github.com/packbound/packbound/bounds"
	"github.com/packbound/packbound/internal/heuristic/assign"
	"github.com/packbound/packbound/internal/heuristic/beam"
	"github.com/packbound/packbound/internal/heuristic/cornerdfs"
	"github.com/packbound/packbound/model"
	"github.com/packbound/packbound/onebin"
	"github.com/packbound/packbound/pricing"
)

// parts are the checkers and the pricer of one instance.
type parts struct {
	pricing.Parts
	pricer *pricing.Pricer
}

func newParts(in *model.Instance, frames []*bounds.Frame) parts {
	p := pricing.Parts{Frames: frames, Heuristics: []pricing.Heuristic{cornerdfs.Heuristic(in), beamHeuristic(in)}}
	if in.HasStatics() {
		p.Rules = onebin.NewChecker(in, frames, staticsLadder(in))
		in := withoutStatics(in)
		p.Geometry = onebin.NewChecker(in, frames, ladder(in, frames))
	} else {
		p.Rules = onebin.NewChecker(in, frames, ladder(in, frames))
	}
	return parts{p, pricing.New(in, p)}
}

// withoutStatics returns a relaxation of the instance whose refutations survive adding boxes.
func withoutStatics(in *model.Instance) *model.Instance {
	relaxed := *in
	relaxed.Rules = model.Rules{Packing: min(in.Rules.Packing, model.Robot), IgnoreLoad: true}
	return &relaxed
}

// ladder lists the rungs for an instance without statics. The exact searches decide all that the corner
// search does, and far sooner on hard sets, so it gets little of a large budget. The sweep takes few sets,
// and is by far the best on those.
func ladder(in *model.Instance, frames []*bounds.Frame) []onebin.Rung {
	first := []onebin.Rung{scaled(fitterRung(in), 0.5), scaled(onebin.Corner(in), 1.0/16), scaled(onebin.Sweep(in, frames), 4), beamRung(in)}
	last := []onebin.Rung{onebin.LowestCell(in, frames), onebin.Relative(in, frames)}
	return slices.Concat(onebin.Refutations(frames), first, relaxations(in, frames), last)
}

// relaxations lists the rungs that refute by a linear program, and so with a witness.
func relaxations(in *model.Instance, frames []*bounds.Frame) []onebin.Rung {
	return []onebin.Rung{onebin.CellWeights(in, frames), onebin.Scales(frames)}
}

// staticsLadder lists the rungs for the sets that geometry has not refuted.
func staticsLadder(in *model.Instance) []onebin.Rung {
	return []onebin.Rung{fitterRung(in), onebin.Bearing(in), onebin.Corner(in), beamRung(in), onebin.Levels(in), onebin.Grid(in)}
}

// scaled returns the rung with a multiple of each budget, though never less than the first.
func scaled(rung onebin.Rung, factor float64) onebin.Rung {
	try := rung.Try
	rung.Try = func(ctx context.Context, q onebin.Question) onebin.Answer {
		q.Work = max(onebin.FirstBudget, int64(float64(q.Work)*factor))
		return try(ctx, q)
	}
	return rung
}

// exhausts reports whether a heuristic that has failed on a set with this budget should give the set up.
func exhausts(q onebin.Question) bool {
	boxes := int64(min(q.Set.Boxes(), 1000))
	return q.Work >= 64*boxes*boxes*boxes*boxes
}

func fitterRung(in *model.Instance) onebin.Rung {
	fitters := sync.Pool{New: func() any { return assign.NewFitter(in) }}
	return onebin.Rung{Name: "insertion", Try: func(ctx context.Context, q onebin.Question) onebin.Answer {
		fitter, _ := fitters.Get().(*assign.Fitter)
		defer fitters.Put(fitter)
		packing, ok, work := fitter.Fit(ctx, q.Bin, q.Set, q.Work/2, uint64(q.Work))
		if ok {
			return onebin.Answer{Verdict: onebin.Fits, Packing: packing, Work: work}
		}
		return onebin.Answer{Final: exhausts(q) || work < q.Work/4, Work: work}
	}}
}

func beamRung(in *model.Instance) onebin.Rung {
	return onebin.Rung{Name: "beam", From: 4 * onebin.FirstBudget, Try: func(ctx context.Context, q onebin.Question) onebin.Answer {
		search := beam.New(in, beam.Request{Bin: q.Bin, Supply: q.Set, Seed: uint64(q.Work)})
		work := search.Run(ctx, q.Work/2)
		if packing, _ := search.Best(); packing.Set().Boxes() == q.Set.Boxes() {
			return onebin.Answer{Verdict: onebin.Fits, Packing: packing, Work: work}
		}
		return onebin.Answer{Final: exhausts(q) || search.Done(), Work: work}
	}}
}

func beamHeuristic(in *model.Instance) pricing.Heuristic {
	return pricing.Heuristic{Name: "beam-pricing", Pack: func(ctx context.Context, r pricing.Request) ([]model.Packing, int64) {
		search := beam.New(in, beam.Request{Bin: r.Bin, Supply: r.Supply, Values: r.Values, Seed: r.Seed})
		work := search.Run(ctx, r.Work)
		for !search.Warm() && !search.Done() && ctx.Err() == nil {
			work += search.Run(ctx, r.Work)
		}
		best, _ := search.Best()
		return append(search.Others(), best), work
	}}
}

func (p parts) techniques() []model.Technique {
	all := append(p.pricer.Techniques(), p.Rules.Techniques()...)
	if p.Geometry != nil {
		all = append(all, p.Geometry.Techniques()...)
	}
	return all
}
