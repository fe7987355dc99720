package bounds

// A Witness is the data from which a checker can derive a row by itself. Exactly one field is set.
type Witness struct {
	// Scales gives each box the product of its three scaled extents, and the bin that of the three caps.
	Scales *[3]Scale
	// Points gives each box the weight of the points inside it, and the bin the weight of them all.
	Points *Points
}

// A Scale is a conservative scale for one axis: whenever extents of distinct boxes of the supply add up to
// at most the bin's side, their weights add up to at most Cap. An extent that is not listed weighs nothing.
type Scale struct {
	Lengths []int64 // distinct and rising
	Weights []int64 // per length
	Cap     int64
}

// Points is a grid of weighted points in a bin. A box from a to b holds the point p if a ≤ p < b on every
// axis, so no two boxes hold the same point. An item counts the least weight over its orientations and over
// all positions on the integer grid.
type Points struct {
	At      [3][]int64 // per axis, distinct and rising
	Weights []int64    // none negative; the point (i, j, k) has index (i·len(At[1]) + j)·len(At[2]) + k
}
