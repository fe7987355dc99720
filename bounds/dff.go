package bounds

import (
	"math/bits"
	"slices"
)

// A dff is a dual feasible function on lengths from 0 to C: whenever lengths add up to at most C, their
// images add up to at most the image of C. The families are those compared by Clautiaux, Alves and Valério de
// Carvalho in "A survey of dual-feasible and superadditive functions".
//
// Each may follow the threshold function, which drops the lengths under a threshold ε ≤ C/2 and raises those
// over C − ε to C. That one maps lengths that fit C to lengths that fit C, so the composition is dual feasible.
type dff struct {
	family    family
	k         int64
	threshold int64
}

type family uint8

const (
	identity family = iota
	// feketeSchepers rounds down to a multiple of C/(k+1), and counts k of those as the whole.
	feketeSchepers
	// vanderbeck counts how many multiples of C/k a length exceeds, of which k − 1 fill the bin.
	vanderbeck
	// carlier counts the whole lengths k ≤ C/2 in a length.
	carlier
	// burdettJohnson is the mixed-integer rounding of a length by k ≤ C.
	burdettJohnson
)

// dffBits is the size of the largest image, so that a product of three fits a row.
const dffBits = rowBits / 3

// at returns the image of the length x ≤ c.
func (f dff) at(x, c int64) int64 {
	switch {
	case x < f.threshold:
		return 0
	case x > c-f.threshold:
		x = c
	}
	switch k := f.k; f.family {
	case feketeSchepers:
		if (k+1)*x%c == 0 {
			return (k + 1) * x / c * k
		}
		return (k + 1) * x / c * (k + 1)
	case vanderbeck:
		return mirrored(x, c, k-1, func(x int64) int64 { return max(0, k*x-1) / c })
	case carlier:
		return mirrored(x, c, c/k, func(x int64) int64 { return x / k })
	case burdettJohnson:
		return x/k*(k-c%k) + max(0, x%k-c%k)
	default:
		return x
	}
}

// mirrored extends a superadditive function g with g(c) = whole: a length over half of c takes all that
// the rest of c leaves. The result is doubled, so that a half is an integer.
func mirrored(x, c, whole int64, g func(int64) int64) int64 {
	switch {
	case 2*x < c:
		return 2 * g(x)
	case 2*x == c:
		return whole
	default:
		return 2 * (whole - g(c-x))
	}
}

// coarse returns the image of x with the low bits dropped that would take the image of c past dffBits.
// Rounding down keeps a function dual feasible.
func (f dff) coarse(x, c int64) int64 {
	return f.at(x, c) >> max(0, bits.Len64(uint64(f.at(c, c)))-dffBits)
}

// dffsFor returns the functions worth trying on the given lengths, which are distinct and rising.
// A thorough list adds more parameters, and the compositions.
func dffsFor(lengths []int64, c int64, thorough bool) []dff {
	mostSteps, mostParameters := int64(4), 12
	if thorough {
		mostSteps, mostParameters = 16, 48
	}
	var parameters []int64
	for _, x := range lengths {
		if 2*x <= c {
			parameters = append(parameters, x)
		}
	}
	thresholds := thinned(parameters, mostParameters)
	if thorough {
		parameters = divided(lengths, c)
	}
	plain := []dff{{family: identity}}
	for k := int64(1); k <= min(mostSteps, c); k++ {
		plain = append(plain, dff{family: feketeSchepers, k: k}, dff{family: vanderbeck, k: k + 1})
	}
	for _, k := range thinned(parameters, mostParameters) {
		plain = append(plain, dff{family: carlier, k: k}, dff{family: burdettJohnson, k: k})
	}
	return composed(plain, thresholds, thorough && len(lengths) <= 16)
}

// composed adds to the plain functions each threshold function, alone or followed by each of them.
func composed(plain []dff, thresholds []int64, followed bool) []dff {
	all := plain
	if !followed {
		plain = plain[:1]
	}
	for _, threshold := range thresholds {
		for _, f := range plain {
			f.threshold = threshold
			all = append(all, f)
		}
	}
	return all
}

// divided returns the distinct halves, thirds and so on of the lengths that are at most c/2: the steps at
// which some length rounds down with the least loss.
func divided(lengths []int64, c int64) []int64 {
	var steps []int64
	for _, x := range lengths {
		for parts := int64(1); parts <= min(x, 5); parts++ {
			if 2*(x/parts) <= c {
				steps = append(steps, x/parts)
			}
		}
	}
	slices.Sort(steps)
	return slices.Compact(steps)
}

// thinned returns at most n of the values, evenly spread.
func thinned(values []int64, n int) []int64 {
	if len(values) <= n {
		return values
	}
	kept := make([]int64, n)
	for i := range kept {
		kept[i] = values[i*(len(values)-1)/(n-1)]
	}
	return kept
}
