package engine

import (
	"github.com/packbound/packbound/bounds"
	"github.com/packbound/packbound/model"
	"github.com/packbound/packbound/onebin"
)

// cellsRungs returns the refutations by linear programs, and the search that they bound, for an instance
// without statics.
func cellsRungs(in *model.Instance, frames []*bounds.Frame) []onebin.Rung {
	return []onebin.Rung{onebin.CellWeights(in, frames), onebin.Scales(frames), onebin.LowestCell(in, frames)}
}
