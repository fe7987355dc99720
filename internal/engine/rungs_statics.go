package engine

import (
	"github.com/packbound/packbound/bounds"
	"github.com/packbound/packbound/model"
	"github.com/packbound/packbound/onebin"
)

func staticsRungs(in *model.Instance, _ []*bounds.Frame) []onebin.Rung {
	return []onebin.Rung{onebin.Bearing(in), onebin.Levels(in), onebin.Grid(in)}
}
