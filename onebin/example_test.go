package onebin_test

import (
	"context"
	"fmt"

	"github.com/packbound/packbound/bounds"
	"github.com/packbound/packbound/model"
	"github.com/packbound/packbound/onebin"
)

// Six bricks of 1 × 2 × 2 fit a cube of side 3. A seventh does not.
func ExampleChecker() {
	in := &model.Instance{
		Bins:  []model.Bin{{ID: "cube", Size: model.Vec{3, 3, 3}, Cost: 1}},
		Items: []model.Item{{ID: "brick", Size: model.Vec{1, 2, 2}, Count: 7}},
	}
	frames := bounds.Frames(in)
	checker := onebin.NewChecker(in, frames, append(onebin.Refutations(frames), onebin.Relative(in, frames)))
	for _, bricks := range []int{6, 7} {
		answer := checker.Check(context.Background(), onebin.Question{Set: model.NewSet([]int{bricks}), Work: 1_000_000})
		switch answer.Verdict {
		case onebin.Fits:
			fmt.Println(answer.Packing.Set().Boxes(), "fit")
		case onebin.Refuted:
			fmt.Println(bricks, "are refuted by", answer.Refutation.Reason)
		case onebin.Unknown:
			fmt.Println(bricks, "need more work")
		}
	}
	// Output:
	// 6 fit
	// 7 are refuted by volume
}
