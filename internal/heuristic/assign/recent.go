package assign

import "github.com/packbound/packbound/model"

// recentSlots is the most packings that [Search.Recent] returns.
const recentSlots = 48

// recent keeps well-filled packings. The slot of a packing follows from its largest box, so that the
// fullest packings of a few easy boxes do not crowd out the rest.
type recent [recentSlots]struct {
	fill    float64
	packing model.Packing
}

// note keeps the packing of l if it is fuller than the one in its slot.
func (r *recent) note(l *layout, boxes []box) {
	largest := int32(obstacle)
	for _, u := range l.boxes() {
		if boxes[u.box].bulk > boxes[largest].bulk {
			largest = u.box
		}
	}
	slot := &r[(int(largest)+l.bin*len(boxes))%recentSlots]
	if fill := 1 - l.free/l.space; fill > slot.fill+roundoff {
		slot.fill, slot.packing = fill, l.packing(boxes)
	}
}

// take returns the packings, one for each bin type and set, and forgets them.
func (r *recent) take() []model.Packing {
	var packings []model.Packing
	seen := make(map[uint64]bool)
	for _, slot := range r {
		if slot.fill == 0 {
			continue
		}
		if key := slot.packing.Set().Hash() + uint64(slot.packing.Bin); !seen[key] {
			seen[key] = true
			packings = append(packings, slot.packing)
		}
	}
	*r = recent{}
	return packings
}
