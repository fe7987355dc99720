package beam

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/packbound/packbound/model"
)

// manyBoxes returns an instance with the ranges of size and the container of Bischoff and Ratcliff.
func manyBoxes(items, count int) *model.Instance {
	r := rand.New(rand.NewPCG(1, 1))
	in := &model.Instance{Bins: []model.Bin{{ID: "container", Size: model.Vec{587, 233, 220}, Cost: 1}}}
	for t := range items {
		size := model.Vec{30 + r.Int64N(91), 25 + r.Int64N(76), 20 + r.Int64N(61)}
		in.Items = append(in.Items, model.Item{ID: fmt.Sprint(t), Size: size, Count: count})
	}
	return in
}

func BenchmarkFillAll(b *testing.B) {
	for _, c := range []struct{ items, count int }{{100, 100}, {1000, 10}, {1000, 100}, {10_000, 1}, {100_000, 1}} {
		in := manyBoxes(c.items, c.count)
		b.Run(fmt.Sprintf("%dx%d", c.items, c.count), func(b *testing.B) {
			var loads []model.Load
			for b.Loop() {
				loads, _, _ = FillAll(context.Background(), in, in.Demand(), 0, 1)
			}
			b.ReportMetric(100*fill(in, loads), "fill%")
		})
	}
}

func fill(in *model.Instance, loads []model.Load) float64 {
	var boxes, bins float64
	for _, load := range loads {
		boxes += float64(load.Count) * load.Set().Bulk(in.Items)
		bins += float64(load.Count) * in.Bins[load.Bin].Size.Bulk()
	}
	return boxes / bins
}
