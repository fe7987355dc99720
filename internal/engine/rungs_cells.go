package engine

import (
	"github.com/packbound/packbound/bounds"
	"github.com/packbound/packbound/model"
	"github.com/packbound/packbound/onebin"
)

func cellsRungs(in *model.Instance, frames []*bounds.Frame) []onebin.Rung {
	return []onebin.Rung{onebin.CellWeights(in, frames), onebin.LowestCell(in, frames)}
}
