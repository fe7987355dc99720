package engine

import "context"

// assist checks columns that some master is waiting for.
func (r *run) assist(ctx context.Context, work int64) (spent int64, more bool) {
	for spent < work && ctx.Err() == nil {
		column, budget := r.wishes.Take()
		if column == nil {
			break
		}
		spent += r.pricer.CheckColumn(ctx, column, budget).Work
	}
	return spent, true
}
