package statics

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
	if box.possible < 0 || box.sure < 0 && !s.exactly(pressures[fraction], pressures[bigFraction]) {
		return false
	}
	if !s.rules.hasMaxLoad || weight == 0 {
		return true
	}
	possible, sure := s.spread(weight)
	return possible && (sure || s.exactly(loads[fraction], loads[bigFraction]))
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
