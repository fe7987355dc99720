package statics

import "math/big"

// bear puts the weight of the last box on those beneath it, and reports whether all their limits hold.
func (s *Stack) bear() bool {
	last := len(s.solids) - 1
	box := &s.solids[last]
	own := s.rules.limits[box.item].pressure
	box.sure, box.possible = own*(1-doubt), own*(1+doubt)
	if box.touched == 0 {
		return true
	}
	weight := float64(s.rules.items[box.item].Weight)
	pressure := weight / float64(box.touched)
	for _, c := range s.contactsOf(last) {
		under := &s.solids[c.under]
		if under.item >= 0 && s.rules.limits[under.item].bearsNothing {
			return false
		}
		box.sure, box.possible = min(box.sure, under.sure-pressure), min(box.possible, under.possible-pressure)
	}
	possible, sure := box.possible >= 0, box.sure >= 0
	if possible && s.rules.hasMaxLoad && weight > 0 {
		var loadSure bool
		possible, loadSure = s.spread(weight)
		sure = sure && loadSure
	}
	return possible && (sure || s.bearsExactly())
}

// spread passes the last box's weight down, and reports whether every max_load may hold, and surely holds.
func (s *Stack) spread(weight float64) (possible, sure bool) {
	for len(s.flow) < len(s.solids) {
		s.flow = append(s.flow, 0)
	}
	last := len(s.solids) - 1
	possible, sure = true, true
	s.flow[last] = weight
	for i := last; i >= 0; i-- {
		flow, box := s.flow[i], &s.solids[i]
		s.flow[i] = 0
		if flow == 0 || box.item < 0 {
			continue
		}
		if i < last {
			s.changes = append(s.changes, change{i, box.load})
			box.load += flow
			most := s.rules.limits[box.item].load
			possible, sure = possible && box.load <= most*(1+doubt), sure && box.load <= most*(1-doubt)
		}
		for _, c := range s.contactsOf(i) {
			s.flow[c.under] += flow * float64(c.area) / float64(box.touched)
		}
	}
	return possible, sure
}

// bearsExactly checks both load limits of every box in fractions.
func (s *Stack) bearsExactly() bool {
	pressure, load := make([]big.Rat, len(s.solids)), make([]big.Rat, len(s.solids))
	var passed, share big.Rat
	for i := len(s.solids) - 1; i >= s.obstacles; i-- {
		box := &s.solids[i]
		item := &s.rules.items[box.item]
		if item.LoadBearing != nil && pressure[i].Cmp(item.LoadBearing) > 0 ||
			item.MaxLoad != nil && load[i].Cmp(share.SetInt64(*item.MaxLoad)) > 0 {
			return false
		}
		if box.touched == 0 {
			continue
		}
		passed.Add(&pressure[i], share.SetFrac64(item.Weight, box.touched))
		load[i].Add(&load[i], share.SetInt64(item.Weight))
		for _, c := range s.contactsOf(i) {
			if passed.Cmp(&pressure[c.under]) > 0 {
				pressure[c.under].Set(&passed)
			}
			if s.rules.hasMaxLoad {
				load[c.under].Add(&load[c.under], share.Mul(share.SetFrac64(c.area, box.touched), &load[i]))
			}
		}
	}
	return true
}
