package engine

import (
	"context"
	"sync"

	"github.com/packbound/packbound/internal/heuristic/assign"
	"github.com/packbound/packbound/internal/heuristic/beam"
	"github.com/packbound/packbound/internal/heuristic/leastwaste"
	"github.com/packbound/packbound/internal/heuristic/repack"
	"github.com/packbound/packbound/internal/heuristic/towers"
	"github.com/packbound/packbound/master"
	"github.com/packbound/packbound/model"
)

// The least-waste greedy places one box at a time, so on a large instance it gives way to the block greedy.
const leastWasteWork = 50_000

// Beyond manyItems the block greedy may not finish in time, so towers come first, up to mostTowerBoxes.
const (
	manyItems      = 2000
	mostTowerBoxes = 500_000
)

func (r *run) suitsTowers() bool {
	return len(r.demand) > manyItems && r.demand.Boxes() <= mostTowerBoxes && r.in.Rules.Packing != model.Corner
}

// firstSolution runs the greedy methods.
func (r *run) firstSolution(ctx context.Context) {
	if r.inc.proved() {
		return
	}
	var loads []model.Load
	if len(r.demand) <= manyItems {
		loads, _, _ = leastwaste.Pack(ctx, r.in, r.demand, leastwaste.Settings{Visible: r.Visible, Open: r.Open, Work: leastWasteWork})
	} else if r.suitsTowers() {
		loads, _ = towers.Pack(r.in, r.demand)
	}
	if r.offer(loads); !r.inc.proved() {
		loads, _, _ = beam.FillAll(ctx, r.in, r.demand, 0, r.Seed)
		r.offer(loads)
	}
}

// offer proposes a solution, which may be partial, and keeps its packings as columns either way.
func (r *run) offer(loads []model.Load) {
	r.keepAll(loads)
	r.inc.Offer(loads)
}

// packingTasks returns the tasks that look for better solutions. Each thread beyond the first has its own
// copy of the main ones, with another seed.
func (r *run) packingTasks() []*task {
	var tasks []*task
	bin, single := r.onlyBin()
	for thread := range r.Threads {
		seed := r.Seed + uint64(thread)<<32
		if single {
			tasks = append(tasks, r.beamTask(bin, seed))
			continue
		}
		if r.in.Objective == model.Cost && assign.Suits(r.in, r.demand) {
			tasks = append(tasks, r.assignTask(seed))
		} else {
			tasks = append(tasks, r.refillTask(seed), r.repackTask(seed))
		}
		if r.suitsMaster() && thread < max(1, r.Threads-1) {
			tasks = append(tasks, r.diveTask(seed))
		}
	}
	if r.suitsMaster() && !single {
		tasks = append(tasks, r.integerTask())
	}
	return tasks
}

// onlyBin returns the bin of an instance that asks for the most value in a single one.
func (r *run) onlyBin() (bin int, ok bool) {
	stock := 0
	for b := range r.in.Bins {
		if count := min(2, r.in.Stock(b)); count > 0 {
			bin, stock = b, stock+count
		}
	}
	return bin, stock == 1 && r.in.Objective == model.Value
}

func (r *run) beamTask(bin int, seed uint64) *task {
	search := sync.OnceValue(func() *beam.Search {
		return beam.New(r.in, beam.Request{Bin: bin, Supply: r.demand, Values: r.problem.Loss.Values(), Seed: seed})
	})
	return &task{name: "container", share: 40, step: func(ctx context.Context, work int64) (int64, bool) {
		spent := search().Run(ctx, work)
		best, _ := search().Best()
		r.inc.Offer([]model.Load{{Packing: best, Count: 1}})
		return spent, !search().Done()
	}}
}

func (r *run) assignTask(seed uint64) *task {
	search := sync.OnceValue(func() *assign.Search { return assign.New(r.in, r.demand, seed) })
	known := int64(master.Infinite)
	return &task{name: "assign", share: 4, step: func(ctx context.Context, work int64) (int64, bool) {
		if loads, loss := r.inc.best(); loss < known {
			search().Offer(loads)
			known = loss
		}
		spent := search().Run(ctx, work, r.inc.bound.Load())
		if loads, ok := search().Best(); ok {
			r.inc.Offer(loads)
		}
		for _, packing := range search().Recent() {
			r.keep(packing)
		}
		return spent, true
	}}
}

func (r *run) refillTask(seed uint64) *task {
	effort := int64(1000)
	return &task{name: "refill", share: 1, step: func(ctx context.Context, _ int64) (int64, bool) {
		seed, effort = seed+1, 2*effort
		loads, _, spent := beam.FillAll(ctx, r.in, r.demand, effort, seed)
		r.offer(loads)
		return spent, effort < 1<<40
	}}
}

func (r *run) repackTask(seed uint64) *task {
	search := repack.New(r.in, r.problem.Loss.Values(), beam.FillAll, seed)
	known := int64(master.Infinite)
	share := 3.0
	if len(r.demand) <= fewItems { // diving does better
		share = 1
	}
	return &task{name: "repack", share: share, ready: r.inc.packed, step: func(ctx context.Context, work int64) (int64, bool) {
		if loads, loss := r.inc.best(); loss < known {
			search.Start(loads, r.in.LeftBehind(loads))
			known = loss
		}
		spent, taken, improved := search.Run(ctx, work)
		for _, packing := range taken {
			r.keep(packing)
		}
		if improved {
			r.inc.Offer(search.Loads())
		}
		return spent, true
	}}
}

// patternWeight scales the shares of the tasks that build solutions from the master's columns. They pay
// where columns repeat or bins have prices. Where the boxes all differ, the assignment search does better.
func (r *run) patternWeight() float64 {
	if r.in.Objective == model.Cost && len(r.in.Bins) == 1 && !r.in.HasStatics() && r.demand.Boxes() < 2*len(r.demand) && assign.Suits(r.in, r.demand) {
		return 0.15
	}
	return 1
}

func (r *run) diveTask(seed uint64) *task {
	diver := sync.OnceValue(func() *master.Diver { return master.NewDiver(r.problem, r.solver(), seed) })
	share := 2 * r.patternWeight()
	if r.in.Objective == model.Value {
		share = 6 // it has no assignment search beside it
	}
	return &task{name: "dive", share: share, step: func(ctx context.Context, work int64) (int64, bool) {
		return diver().Dive(ctx, work), true
	}}
}

// integerTask solves the integer master whenever the pool has grown by a tenth.
func (r *run) integerTask() *task {
	m := sync.OnceValue(func() *master.Master { return master.New(r.problem, r.solver(), r.Seed) })
	seen := 0
	ready := func() bool { return r.problem.Pool.Generated() > seen+seen/10 }
	return &task{name: "integer-master", share: 0.7 * r.patternWeight(), ready: ready, step: func(ctx context.Context, work int64) (int64, bool) {
		seen = r.problem.Pool.Generated()
		return m().Integer(ctx, 3*work), true
	}}
}
