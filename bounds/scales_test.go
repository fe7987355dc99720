package bounds_test

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/packbound/packbound/bounds"
	"github.com/packbound/packbound/model"
)

// overfull draws a bin with a few items that ask for more than it holds.
func overfull(t *rapid.T) *model.Instance {
	vec := func(least, most int64) (v model.Vec) {
		for axis := range v {
			v[axis] = rapid.Int64Range(least, most).Draw(t, "side")
		}
		return v
	}
	in := &model.Instance{Bins: []model.Bin{{Size: vec(9, 12)}}}
	for range 4 {
		rotations := model.Rotations(rapid.IntRange(0, 63).Draw(t, "rotations"))
		in.Items = append(in.Items, model.Item{Size: vec(3, 9), Count: rapid.IntRange(1, 4).Draw(t, "count"), Rotations: rotations})
	}
	return in
}

// heaviestRow tries every row of distinct boxes that fits the room.
func heaviestRow(scale bounds.Scale, boxes []model.Item, axis int, room int64) (most int64) {
	for i, box := range boxes {
		for _, o := range box.Orientations() {
			if at, _ := slices.BinarySearch(scale.Lengths, o.Size[axis]); o.Size[axis] <= room {
				most = max(most, scale.Weights[at]+heaviestRow(scale, boxes[i+1:], axis, room-o.Size[axis]))
			}
		}
	}
	return most
}

func TestScalesAreConservativeForTheWholeSupply(t *testing.T) {
	rows := 0
	rapid.Check(t, func(t *rapid.T) {
		in := overfull(t)
		row, _ := bounds.NewFrame(in, &in.Bins[0], in.Demand()).Scales(context.Background(), in.Demand()[:3], 1<<20)
		if row == nil {
			return
		}
		rows++
		var boxes []model.Item
		for _, item := range in.Items {
			boxes = append(boxes, slices.Repeat([]model.Item{item}, item.Count)...)
		}
		for axis, scale := range row.Witness.Scales {
			if weight := heaviestRow(scale, boxes, axis, in.Bins[0].Size[axis]); weight > scale.Cap {
				t.Fatalf("a row along axis %d weighs %d under %+v", axis, weight, scale)
			}
		}
	})
	if rows == 0 {
		t.Error("no row was found")
	}
}

// heldAt adds up the points inside a cuboid, one by one.
func heldAt(p *bounds.Points, c model.Cuboid) (total int64) {
	ny, nz := len(p.At[1]), len(p.At[2])
	for i, weight := range p.Weights {
		point := model.Vec{p.At[0][i/nz/ny], p.At[1][i/nz%ny], p.At[2][i%nz]}
		if c.At.Within(point) && point.Add(model.Vec{1, 1, 1}).Within(c.Far()) {
			total += weight
		}
	}
	return total
}

func TestPointsCountTheLeastOverEveryPosition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, points, count := overfull(t), &bounds.Points{}, 1
		size := in.Bins[0].Size
		for axis := range size {
			points.At[axis] = slices.Sorted(slices.Values(rapid.SliceOfNDistinct(rapid.Int64Range(0, size[axis]-1), 3, 5, rapid.ID).Draw(t, "at")))
			count *= len(points.At[axis])
		}
		points.Weights = rapid.SliceOfN(rapid.Int64Range(0, 9), count, count).Draw(t, "weights")
		row, _ := points.Row(in, size, in.Demand()[:1])
		least := heldAt(points, model.Cuboid{Size: size})
		if row.Cap != least {
			t.Fatalf("the cap is %d and the total %d", row.Cap, least)
		}
		for _, o := range in.Items[0].Orientations() {
			for i := range size[0] * size[1] * size[2] {
				box := model.Cuboid{At: model.Vec{i % size[0], i / size[0] % size[1], i / size[0] / size[1]}, Size: o.Size}
				if box.Far().Within(size) {
					least = min(least, heldAt(points, box))
				}
			}
		}
		if row.Coef[0] != least {
			t.Fatalf("got %d, want %d", row.Coef[0], least)
		}
	})
}
