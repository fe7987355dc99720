package beam

import (
	"math"

	"github.com/packbound/packbound/model"
)

const (
	axisX = model.X
	axisY = model.Y
	axisZ = model.Z
)

// across holds the two other axes of each axis.
var across = [3][2]int{{axisY, axisZ}, {axisX, axisZ}, {axisX, axisY}}

// A vec is a position or a size. The sum of two sides fits.
type vec [3]int32

func narrow(v model.Vec) vec { return vec{int32(v[0]), int32(v[1]), int32(v[2])} }

func (v vec) wide() model.Vec { return model.Vec{int64(v[0]), int64(v[1]), int64(v[2])} }

func (v *vec) within(w *vec) bool { return (w[0]-v[0])|(w[1]-v[1])|(w[2]-v[2]) >= 0 }

func (v *vec) volume() float64 { return float64(v[0]) * float64(v[1]) * float64(v[2]) }

func (v vec) plus(w vec) vec { return vec{v[0] + w[0], v[1] + w[1], v[2] + w[2]} }

func (v vec) times(w vec) vec { return vec{v[0] * w[0], v[1] * w[1], v[2] * w[2]} }

func (v vec) over(w vec) vec { return vec{v[0] / w[0], v[1] / w[1], v[2] / w[2]} }

type cuboid struct{ lo, hi vec }

func (c *cuboid) size() vec { return vec{c.hi[0] - c.lo[0], c.hi[1] - c.lo[1], c.hi[2] - c.lo[2]} }

// separation is negative if the cuboids overlap, zero if they only touch, and positive otherwise.
func (c *cuboid) separation(d *cuboid) int32 {
	return max(c.lo[0]-d.hi[0], d.lo[0]-c.hi[0], c.lo[1]-d.hi[1], d.lo[1]-c.hi[1], c.lo[2]-d.hi[2], d.lo[2]-c.hi[2])
}

func (c *cuboid) contains(d *cuboid) bool {
	return (d.lo[0]-c.lo[0])|(d.lo[1]-c.lo[1])|(d.lo[2]-c.lo[2])|(c.hi[0]-d.hi[0])|(c.hi[1]-d.hi[1])|(c.hi[2]-d.hi[2]) >= 0
}

func (c *cuboid) base() rect { return rect{[2]int32{c.lo[0], c.lo[1]}, [2]int32{c.hi[0], c.hi[1]}} }

// A rect is a rectangle on a face.
type rect struct{ lo, hi [2]int32 }

func (r *rect) area() int64 { return int64(r.hi[0]-r.lo[0]) * int64(r.hi[1]-r.lo[1]) }

func (r *rect) contains(q *rect) bool {
	return (q.lo[0]-r.lo[0])|(q.lo[1]-r.lo[1])|(r.hi[0]-q.hi[0])|(r.hi[1]-q.hi[1]) >= 0
}

// shared returns the area that two rectangles have in common.
func (r *rect) shared(q *rect) int64 {
	return int64(max(0, min(r.hi[0], q.hi[0])-max(r.lo[0], q.lo[0]))) * int64(max(0, min(r.hi[1], q.hi[1])-max(r.lo[1], q.lo[1])))
}

// A piece is a block in its place.
type piece struct {
	cuboid
	what content
}

// A content says what a piece is made of: a composite block of the catalog if it is not negative, and
// otherwise an obstacle or a grid of one shape.
type content int32

const obstacle content = math.MinInt32

func gridOf(shape int) content { return ^content(shape) }

func (c content) composite() bool { return c >= 0 }

func (c content) shape() int { return int(^c) }

// mix scrambles the bits of a word, as the last step of Steele, Lea and Flood's SplitMix does.
func mix(h uint64) uint64 {
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}

func (v vec) hash() uint64 { return mix(mix(uint64(v[0])<<32|uint64(v[1])) + uint64(v[2])) }

func (p *piece) hash() uint64 { return mix(p.lo.hash() + 3*p.hi.hash() + uint64(p.what)) }
