package report

import (
	"encoding/json"
	"fmt"

	"github.com/packbound/packbound/internal/bench/result"
)

// Faults returns a line for each run that failed, and for each whose bound or packing contradicts another run or
// the known figures. Runs are matched by digest, so only those under the same rules meet.
func (r *Report) Faults() []string {
	var faults []string
	for _, group := range r.all.by(digest) {
		value, packer := group.bestPacking()
		for _, run := range group {
			var fault string
			switch {
			case failed(run):
				fault = fmt.Sprintf("%s: %s", run.Outcome, run.Error)
			case run.Infeasible() && value != "":
				fault = fmt.Sprintf("its proof of infeasibility contradicts the packing of value %s from %s", value, packer)
			case run.Better(value, run.Bound):
				fault = fmt.Sprintf("its bound %s contradicts the packing of value %s from %s", run.Bound, value, packer)
			case run.Better(run.Value, run.KnownBound):
				fault = fmt.Sprintf("its packing of value %s contradicts the known bound %s", run.Value, run.KnownBound)
			default:
				continue
			}
			faults = append(faults, fmt.Sprintf("%s, %s: %s", run.Instance, label(run), fault))
		}
	}
	return faults
}

// bestPacking returns the best value that is found or known for one instance, and where it comes from.
func (rs runs) bestPacking() (value json.Number, source string) {
	for _, run := range rs {
		if value == "" || run.Better(run.Value, value) {
			value, source = run.Value, label(run)
		}
		if value == "" || run.Better(run.KnownValue, value) {
			value, source = run.KnownValue, "the set list"
		}
	}
	return value, source
}

func label(run *result.Record) string { return fmt.Sprintf("%s with seed %d", run.Config, run.Seed) }
