package meter

import (
	"sync/atomic"

	"github.com/packbound/packbound/model"
)

// A Tally counts the calls, successes and work of one technique. It is safe for concurrent use.
type Tally struct {
	calls, successes, work atomic.Int64
}

// Add counts one call.
func (t *Tally) Add(success bool, work int64) {
	t.calls.Add(1)
	t.work.Add(work)
	if success {
		t.successes.Add(1)
	}
}

// Named returns the counts so far under the technique's name.
func (t *Tally) Named(name string) model.Technique {
	return model.Technique{Name: name, Calls: t.calls.Load(), Successes: t.successes.Load(), Work: t.work.Load()}
}
