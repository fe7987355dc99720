package model

import (
	"math/big"
	"strconv"
	"strings"
)

// A Decimal is the exact number Digits × 10^-Places. Places is never negative.
type Decimal struct {
	Digits int64
	Places int
}

// Rat returns d as a fraction.
func (d Decimal) Rat() *big.Rat {
	return new(big.Rat).SetFrac(big.NewInt(d.Digits), powerOfTen(d.Places))
}

// Float returns the float64 nearest to d.
func (d Decimal) Float() float64 {
	f, _ := d.Rat().Float64()
	return f
}

// String writes d with no exponent and no trailing zeros.
func (d Decimal) String() string {
	digits, negative := strings.CutPrefix(strconv.FormatInt(d.Digits, 10), "-")
	if d.Places > 0 {
		digits = strings.Repeat("0", max(0, d.Places+1-len(digits))) + digits
		point := len(digits) - d.Places
		digits = strings.TrimSuffix(digits[:point]+"."+strings.TrimRight(digits[point:], "0"), ".")
	}
	if negative {
		return "-" + digits
	}
	return digits
}

func powerOfTen(n int) *big.Int {
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil)
}
