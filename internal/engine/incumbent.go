package engine

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/packbound/packbound/internal/meter"
	"github.com/packbound/packbound/internal/settle"
	"github.com/packbound/packbound/internal/verify"
	"github.com/packbound/packbound/master"
	"github.com/packbound/packbound/model"
)

// An incumbent keeps the best solution and the best bound of a run, both as losses. It is safe for
// concurrent use.
type incumbent struct {
	job    *job
	lossOf func([]model.Load) int64
	// accepted is told of each solution that becomes the best.
	accepted func([]model.Load)

	cutoff, bound atomic.Int64
	checks        meter.Tally

	mu    sync.Mutex
	loads []model.Load // settled and verified
}

func newIncumbent(j *job, lossOf func([]model.Load) int64) *incumbent {
	inc := &incumbent{job: j, lossOf: lossOf, accepted: func([]model.Load) {}}
	inc.cutoff.Store(lossOf(nil))
	return inc
}

// Cutoff returns the loss of the best solution, or [master.Infinite].
func (inc *incumbent) Cutoff() int64 { return inc.cutoff.Load() }

// Offer takes a solution if it is better than the best and passes the verifier.
func (inc *incumbent) Offer(loads []model.Load) {
	if inc.lossOf(loads) < inc.Cutoff() {
		inc.adopt(loads)
	}
}

// adopt takes a solution that is no worse than the best and passes the verifier. A faulty one is dropped,
// and shows in the statistics, so that a slip in one heuristic does not cost the user the whole run.
func (inc *incumbent) adopt(loads []model.Load) {
	loads = settled(inc.job.asked, loads)
	loss := inc.lossOf(loads)
	valid := len(verify.Solution(inc.job.asked, inc.job.solutionOf(loads, loss)).Faults) == 0
	if inc.checks.Add(valid, 0); !valid {
		return
	}
	inc.mu.Lock()
	better := loss <= inc.Cutoff()
	if better {
		inc.loads = loads
		inc.cutoff.Store(loss)
	}
	inc.mu.Unlock()
	if better {
		inc.accepted(loads)
	}
}

// best returns the best solution and its loss.
func (inc *incumbent) best() ([]model.Load, int64) {
	inc.mu.Lock()
	defer inc.mu.Unlock()
	return inc.loads, inc.Cutoff()
}

// raise takes in a proved bound.
func (inc *incumbent) raise(bound int64) {
	for old := inc.bound.Load(); old < bound && !inc.bound.CompareAndSwap(old, bound); {
		old = inc.bound.Load()
	}
}

func (inc *incumbent) proved() bool { return inc.bound.Load() >= inc.Cutoff() }

func (inc *incumbent) packed() bool { return inc.Cutoff() < master.Infinite }

// settled drops the empty loads, joins those that hold the same set, and settles the rest.
func settled(in *model.Instance, loads []model.Load) []model.Load {
	type content struct {
		bin  int
		hash uint64
	}
	var result []model.Load
	seen := make(map[content]int, len(loads))
	for _, load := range loads {
		set := load.Set()
		if len(set) == 0 || load.Count == 0 {
			continue
		}
		key := content{load.Bin, set.Hash()}
		if i, ok := seen[key]; ok && slices.Equal(result[i].Set(), set) {
			result[i].Count += load.Count
			continue
		}
		seen[key] = len(result)
		result = append(result, model.Load{Packing: settle.Packing(in, load.Packing), Count: load.Count})
	}
	return result
}
