package bounds

import "testing"

// The twin finds the heaviest lengths that fit, by dynamic programming.
func TestEveryFunctionIsDualFeasible(t *testing.T) {
	for c := int64(1); c <= 32; c++ {
		var lengths []int64
		for x := range c {
			lengths = append(lengths, x+1)
		}
		for _, f := range append(dffsFor(lengths, c, true), dffsFor(lengths[:c/2], c, true)...) {
			heaviest := make([]int64, c+1)
			for room := range heaviest {
				for _, x := range lengths[:room] {
					heaviest[room] = max(heaviest[room], heaviest[room-int(x)]+f.at(x, c))
				}
			}
			if whole := f.at(c, c); whole <= 0 || heaviest[c] > whole {
				t.Fatalf("%+v on %d: lengths that fit weigh %d of %d", f, c, heaviest[c], whole)
			}
		}
	}
}
