package master

import (
	"context"
	"slices"
	"sync"

	"github.com/packbound/packbound/pricing"
)

// A wish is a list of columns that a master is checking from the front, so that other threads can check it
// from the back. The checker's cache brings their answers to the master.
type wish struct {
	mu      sync.Mutex
	columns []*pricing.Column
	work    int64
}

func (w *wish) post(columns []*pricing.Column, work int64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if work != w.work || len(w.columns) == 0 {
		w.columns, w.work = slices.Clone(columns[1:]), work
	}
}

func (w *wish) take() (*pricing.Column, int64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.columns) == 0 {
		return nil, 0
	}
	last := len(w.columns) - 1
	column := w.columns[last]
	w.columns = w.columns[:last]
	return column, w.work
}

// Wanted reports whether [Problem.Assist] has anything to do.
func (p *Problem) Wanted() bool {
	p.wish.mu.Lock()
	defer p.wish.mu.Unlock()
	return len(p.wish.columns) > 0
}

// Assist checks columns that some master is waiting for, for about the given work. It returns what it spent.
func (p *Problem) Assist(ctx context.Context, work int64) (spent int64) {
	for spent < work && ctx.Err() == nil {
		column, budget := p.wish.take()
		if column == nil {
			break
		}
		spent += p.Pricer.CheckColumn(ctx, column, budget).Work
	}
	return spent
}
