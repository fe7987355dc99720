// Package exact states the question that the complete searches in its folders answer: do these boxes fit
// this room, with nothing said of support, load or weight?
package exact

import "github.com/packbound/packbound/model"

// A Box is one box to be placed. Boxes of one item are interchangeable, and stand together in a problem.
type Box struct {
	Item   int
	Shapes []model.Vec // the distinct extents that it may take; each fits the room
}

// A Problem is a room with the boxes that must go in, the largest first.
type Problem struct {
	Room      model.Vec
	Obstacles []model.Cuboid
	Boxes     []Box
	// Robot asks for an order in which each box lies beyond every earlier box on some axis.
	Robot bool
}

// A Result is a packing, a refutation, or neither if the search gave up.
type Result struct {
	// Placed is the packing, in loading order if the problem asks for one. Its rotations are not filled in.
	Placed []model.Box
	// Core has a bit for each box that the refutation rests on. Those boxes alone do not fit.
	Core uint64
	// Final says of a search that gave up that more work would not help.
	Final bool
}
