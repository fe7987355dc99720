package model

import (
	"fmt"
	"math/big"
)

// Values returns the value of one box of each item, in units of 10^-places. An item with no value is worth
// its volume. It fails if the total passes [MaxTotal].
func (in *Instance) Values() (values []int64, places int, err error) {
	places = max(in.Scale.Value, 3*in.Scale.Length)
	exact := make([]*big.Int, len(in.Items))
	divisor := powerOfTen(places)
	for t := range in.Items {
		if item := &in.Items[t]; item.Value != nil {
			exact[t] = new(big.Int).Mul(big.NewInt(*item.Value), powerOfTen(places-in.Scale.Value))
		} else {
			exact[t] = new(big.Int).Mul(item.Size.Volume(), powerOfTen(places-3*in.Scale.Length))
		}
		divisor.GCD(nil, nil, divisor, exact[t])
	}
	spare := 0
	for spare < places && new(big.Int).Rem(divisor, powerOfTen(spare+1)).Sign() == 0 {
		spare++
	}
	values = make([]int64, len(in.Items))
	unit, total, limit := powerOfTen(spare), new(big.Int), big.NewInt(MaxTotal)
	for t, value := range exact {
		value.Quo(value, unit)
		total.Add(total, new(big.Int).Mul(value, big.NewInt(int64(in.Items[t].Count))))
		if total.Cmp(limit) > 0 || value.Cmp(limit) > 0 {
			return nil, 0, fmt.Errorf("item %q: value: the total is too large or too fine to scale; give the items coarser values", in.Items[t].ID)
		}
		values[t] = value.Int64()
	}
	return values, places - spare, nil
}
