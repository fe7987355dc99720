package engine

import (
	"github.com/packbound/packbound/bounds"
	"github.com/packbound/packbound/model"
	"github.com/packbound/packbound/onebin"
)

// exactRungs returns the complete searches for an instance without statics.
func exactRungs(in *model.Instance, frames []*bounds.Frame) []onebin.Rung {
	return []onebin.Rung{onebin.Relative(in, frames), onebin.Sweep(in, frames)}
}
