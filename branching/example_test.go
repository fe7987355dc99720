package branching_test

import (
	"context"
	"fmt"
	"log"

	"github.com/packbound/packbound/bounds"
	"github.com/packbound/packbound/branching"
	"github.com/packbound/packbound/master"
	"github.com/packbound/packbound/model"
	"github.com/packbound/packbound/onebin"
	"github.com/packbound/packbound/pricing"
)

// cheapest keeps the cost of the best solution. With several goroutines it would need a lock.
type cheapest struct {
	loss *master.Loss
	cost int64
}

func (c *cheapest) Cutoff() int64            { return c.cost }
func (c *cheapest) Offer(loads []model.Load) { c.cost = min(c.cost, c.loss.Of(loads)) }

// A whole branch-and-price from its parts: a checker, a pricer, a master and a tree.
func Example() {
	in := &model.Instance{
		Bins: []model.Bin{{ID: "small", Size: model.Vec{4, 4, 4}, Cost: 3}, {ID: "large", Size: model.Vec{6, 4, 4}, Cost: 4}},
		Items: []model.Item{
			{ID: "cube", Size: model.Vec{3, 3, 3}, Count: 3},
			{ID: "slab", Size: model.Vec{4, 4, 1}, Count: 1},
		},
	}
	frames := bounds.Frames(in)
	checker := onebin.NewChecker(in, frames, append(onebin.Refutations(frames), onebin.Relative(in, frames)))
	loss, err := master.NewLoss(in)
	if err != nil {
		log.Fatal(err)
	}
	best := &cheapest{loss, master.Infinite}
	problem := &master.Problem{
		Loss:      loss,
		Pricer:    pricing.New(in, pricing.Parts{Frames: frames, Rules: checker}),
		Pool:      new(master.Pool),
		Incumbent: best,
	}
	tree, m := branching.NewTree(in, problem, nil, branching.Settings{}), master.New(problem, master.Simplex(), 1)
	for tree.Ready() {
		tree.Step(context.Background(), m, 100_000)
	}
	fmt.Println("cost", best.cost, "bound", tree.Bound())
	// Output: cost 7 bound 7
}
