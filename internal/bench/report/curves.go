package report

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/packbound/packbound/internal/bench/chart"
	"github.com/packbound/packbound/internal/bench/result"
)

// instant is the least time, in seconds, that a plot tells apart from none.
const instant = 0.01

// trials returns the runs of each instance and seed that every configuration has run.
func (r *Report) trials() []runs {
	groups := r.all.by(func(run *result.Record) string { return strconv.FormatUint(run.Seed, 10) + " " + instance(run) })
	return slices.DeleteFunc(groups, func(group runs) bool { return len(group) < len(r.configs) })
}

func timeToProve(run *result.Record) float64 {
	if !run.Proved() {
		return math.Inf(1)
	}
	return max(run.Seconds, instant)
}

// Profile returns the performance profile of the time to a proof (Dolan and Moré, "Benchmarking optimization
// software with performance profiles").
func (r *Report) Profile() chart.Chart {
	c := chart.Chart{Title: "Performance profile", X: "time to a proof, as a multiple of the fastest", Y: "runs proved, %"}
	trials := r.trials()
	r.accumulate(&c, trials, 1, 2, 100/float64(max(1, len(trials))), func(run *result.Record, trial runs) float64 {
		fastest := math.Inf(1)
		for _, rival := range trial {
			fastest = min(fastest, timeToProve(rival))
		}
		return timeToProve(run) / fastest
	})
	return c
}

// Proved returns the number of instances proved over time, as a mean over the seeds.
func (r *Report) Proved() chart.Chart {
	trials := r.trials()
	shared := slices.Concat(trials...)
	instances, end := len(shared.by(instance)), 10*instant
	for _, run := range shared {
		end = max(end, run.Seconds)
	}
	c := chart.Chart{Title: "Instances proved over time", X: "seconds", Y: fmt.Sprintf("instances proved, of %d (mean of the seeds)", instances)}
	r.accumulate(&c, trials, instant, end, float64(instances)/float64(max(1, len(trials))),
		func(run *result.Record, _ runs) float64 { return timeToProve(run) })
	return c
}

// accumulate adds a curve for each configuration, which rises by step at each proved run. The curves reach from
// start to end, or further if need be.
func (r *Report) accumulate(c *chart.Chart, trials []runs, start, end, step float64, at func(*result.Record, runs) float64) {
	c.LogX, c.Top = true, max(1, step*float64(len(trials)))
	for colour, name := range r.configs {
		var xs []float64
		for _, trial := range trials {
			if run := trial.of(name)[0]; run.Proved() {
				xs = append(xs, at(run, trial))
			}
		}
		slices.Sort(xs)
		curve := chart.Curve{Name: name, Colour: colour, Dashes: colour, Steps: []chart.Step{{X: start}}}
		for i, x := range xs {
			curve.Steps = append(curve.Steps, chart.Step{X: x, Y: step * float64(i+1)})
			end = max(end, 1.1*x)
		}
		c.Curves = append(c.Curves, curve)
	}
	c.End = end
}

// Progress returns the bound and value over time on the named instance, for each configuration's lowest seed.
// With no name, it takes the instance on which they move most often.
func (r *Report) Progress(name string) (chart.Chart, error) {
	var chosen runs
	moves := func(run *result.Record) float64 { return float64(len(run.Series)) }
	for _, group := range r.all.by(instance) {
		if (name == "" || name == group[0].Instance) && (chosen == nil || group.mean(moves) > chosen.mean(moves)) {
			chosen = group
		}
	}
	if chosen == nil {
		return chart.Chart{}, fmt.Errorf("the results have no instance %q", name)
	}
	c := chart.Chart{Title: "Bound and value on " + chosen[0].Instance, X: "seconds", Y: chosen[0].Objective}
	for colour, config := range r.configs {
		var first *result.Record
		for _, run := range chosen.of(config) {
			if !failed(run) && (first == nil || run.Seed < first.Seed) {
				first = run
			}
		}
		if first == nil {
			continue
		}
		value := chart.Curve{Name: config + " value", Colour: colour, Marked: true}
		bound := chart.Curve{Name: config + " bound", Colour: colour, Marked: true, Dashes: 1}
		for _, p := range slices.Concat(first.Series, []result.Point{{Seconds: first.Seconds, Value: first.Value, Bound: first.Bound}}) {
			extend(&value, min(p.Seconds, first.Seconds), p.Value)
			extend(&bound, min(p.Seconds, first.Seconds), p.Bound)
		}
		c.Curves = append(c.Curves, value, bound)
	}
	return c, nil
}

func extend(curve *chart.Curve, x float64, number json.Number) {
	if y, err := number.Float64(); err == nil {
		curve.Steps = append(curve.Steps, chart.Step{X: x, Y: y})
	}
}
