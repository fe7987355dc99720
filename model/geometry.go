package model

import (
	"fmt"
	"math/big"
)

// The axes index a [Vec]. Length runs along X, width along Y, and height along Z, which is up.
const (
	X = iota
	Y
	Z
)

// A Vec is a position or a size on the instance's grid.
type Vec [3]int64

// Add returns v + w.
func (v Vec) Add(w Vec) Vec { return Vec{v[X] + w[X], v[Y] + w[Y], v[Z] + w[Z]} }

// Within reports whether v is at most w on every axis.
func (v Vec) Within(w Vec) bool { return v[X] <= w[X] && v[Y] <= w[Y] && v[Z] <= w[Z] }

// Volume returns the exact product of v's sides, which can pass 2^63.
func (v Vec) Volume() *big.Int {
	volume := big.NewInt(v[X])
	volume.Mul(volume, big.NewInt(v[Y]))
	return volume.Mul(volume, big.NewInt(v[Z]))
}

// Bulk returns the volume in floating point. It serves to rank things, never to prove.
func (v Vec) Bulk() float64 { return float64(v[X]) * float64(v[Y]) * float64(v[Z]) }

// A Cuboid is the space from At up to At + Size.
type Cuboid struct {
	At, Size Vec
}

// Far returns the corner opposite At.
func (c Cuboid) Far() Vec { return c.At.Add(c.Size) }

// A Rotation says which of an item's sides lies along x, y and z.
type Rotation uint8

// The rotations, in Hansen's order.
const (
	LWH Rotation = iota
	LHW
	WLH
	WHL
	HLW
	HWL
)

var (
	rotationNames = [...]string{"lwh", "lhw", "wlh", "whl", "hlw", "hwl"}
	rotationSides = [...][3]uint8{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}
)

// ParseRotation returns the rotation with the given name, such as "wlh".
func ParseRotation(name string) (Rotation, error) {
	return parseName[Rotation]("rotation", rotationNames[:], name)
}

func (r Rotation) String() string { return nameOf(rotationNames[:], r) }

// Apply returns the extents along x, y and z of an item with the given length, width and height.
func (r Rotation) Apply(size Vec) Vec {
	sides := rotationSides[r]
	return Vec{size[sides[X]], size[sides[Y]], size[sides[Z]]}
}

// Rotations is a set of rotations, with bit r set for rotation r. The zero value allows all six.
type Rotations uint8

// The named sets of rotations.
const (
	AllRotations Rotations = 1<<6 - 1
	Upright      Rotations = 1<<LWH | 1<<WLH
	NoRotation   Rotations = 1 << LWH
)

// Has reports whether the set allows r.
func (s Rotations) Has(r Rotation) bool { return r <= HWL && (s == 0 || s>>r&1 == 1) }

// An Orientation is a rotation of an item, with the extents that it gives.
type Orientation struct {
	Rotation Rotation
	Size     Vec
}

func nameOf[T ~uint8](names []string, value T) string {
	if int(value) >= len(names) {
		return fmt.Sprintf("invalid(%d)", uint8(value))
	}
	return names[value]
}

func parseName[T ~uint8](kind string, names []string, name string) (T, error) {
	list := ""
	for i, known := range names {
		if known == name {
			return T(i), nil
		}
		list += ", " + known
	}
	return 0, fmt.Errorf("unknown %s %q: use one of %s", kind, name, list[2:])
}
