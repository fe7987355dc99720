package engine

import (
	"context"
)

const (
	// mostMasterItems is the number of rows beyond which the master is too slow to be of use.
	mostMasterItems = 500
	// With up to fewItems, the master is small enough to take all of them at once.
	fewItems = 8
)

func (r *run) suitsMaster() bool { return len(r.demand) <= mostMasterItems }

// proofTasks returns the tasks that raise the bound: the root, the tree once for each thread, and helpers
// for the root's checks.
func (r *run) proofTasks(ctx context.Context) []*task {
	if r.problem == nil {
		return r.bisectionTasks(ctx)
	}
	if !r.suitsMaster() {
		return nil
	}
	if !r.on("root") {
		r.plant(nil)
	}
	tasks := []*task{r.rootTask()}
	for thread := range r.Threads {
		tasks = append(tasks, r.treeTask(uint64(thread)))
		if thread > 0 {
			tasks = append(tasks, &task{name: "assist", share: 4, ready: r.wishes.Any, step: r.assist})
		}
	}
	return append(tasks, r.sandTasks()...)
}

// rungsAhead is about how many budgets one check takes, over all its rungs and the parts of its set.
const rungsAhead = 4
