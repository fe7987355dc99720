package bounds

import "github.com/packbound/packbound/model"

// mostPlacing limits the comparisons with obstacles that one frame makes, to about a tenth of a second.
const mostPlacing = 30_000_000

// A placer tells whether a box has a place among a bin's obstacles. When its work has run out it says yes,
// which only weakens a bound.
type placer struct {
	bin     *model.Bin
	work    int
	crossed [3][]model.Cuboid
}

// has looks for a place for a box that fits the empty bin. A box that has one can be pushed until it meets
// a wall or an obstacle on each axis, so only those positions are tried.
func (p *placer) has(size model.Vec) bool { return p.from(p.bin.Obstacles, size, model.X) }

// from tries each stop along one axis, against the obstacles that the box overlaps on the axes before it.
func (p *placer) from(obstacles []model.Cuboid, size model.Vec, axis int) bool {
	if len(obstacles) == 0 || axis > model.Z || p.work < 0 {
		return len(obstacles) == 0 || p.work < 0
	}
	for i, at := -1, int64(0); i < len(obstacles); i++ {
		if i >= 0 {
			at = obstacles[i].At[axis] + obstacles[i].Size[axis]
		}
		if at+size[axis] > p.bin.Size[axis] {
			continue
		}
		crossed := p.crossed[axis][:0]
		for _, o := range obstacles {
			if o.At[axis] < at+size[axis] && at < o.At[axis]+o.Size[axis] {
				crossed = append(crossed, o)
			}
		}
		p.crossed[axis], p.work = crossed, p.work-len(obstacles)
		if p.from(crossed, size, axis+1) {
			return true
		}
	}
	return false
}
