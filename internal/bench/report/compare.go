package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/packbound/packbound/internal/bench/result"
	"github.com/packbound/packbound/internal/bench/table"
)

const (
	significance = 0.05
	roundOff     = 1e-12
)

// A measure scores the runs of one instance. Less is better.
type measure struct {
	name  string
	tie   float64 // mean scores that are no further apart are equal
	score func(run *result.Record, rivals runs) float64
}

var measures = []measure{
	{"value", roundOff, func(run *result.Record, rivals runs) float64 {
		value, _ := rivals.best()
		return distance(run.Value, value)
	}},
	{"bound", roundOff, func(run *result.Record, rivals runs) float64 {
		if rivals.count((*result.Record).Infeasible) == 0 {
			_, bound := rivals.best()
			return distance(run.Bound, bound)
		} else if run.Infeasible() {
			return 0
		}
		return 1
	}},
	{"time", math.Log(1.05), func(run *result.Record, _ runs) float64 { return math.Log(seconds(run) + timeShift) }},
}

// Comparison sets each configuration against the baseline, or the first one, on the instances that both have run.
func (r *Report) Comparison(baseline string) (table.Table, error) {
	if baseline == "" {
		baseline = r.configs[0]
	} else if !slices.Contains(r.configs, baseline) {
		return table.Table{}, fmt.Errorf("no configuration %q among %q", baseline, r.configs)
	}
	t := table.Table{Title: "Against " + baseline, Labels: 3,
		Header: []string{"config", "measure", "verdict", "wins", "losses", "ties", "noise", "p"}}
	instances := r.all.by(instance)
	for _, name := range r.configs {
		if name == baseline {
			continue
		}
		for _, m := range measures {
			var c contest
			for _, group := range instances {
				if ours, theirs := group.of(name), group.of(baseline); len(ours) > 0 && len(theirs) > 0 {
					c.add(m.scores(ours, group), m.scores(theirs, group), m.tie)
				}
			}
			verdict, p := c.verdict()
			t.Rows = append(t.Rows, []string{name, m.name, verdict,
				strconv.Itoa(c.wins), strconv.Itoa(c.losses), strconv.Itoa(c.ties), strconv.Itoa(c.noise), p})
		}
	}
	return t, nil
}

func (m measure) scores(rs, rivals runs) []float64 {
	scores := make([]float64, len(rs))
	for i, run := range rs {
		scores[i] = m.score(run, rivals)
	}
	return scores
}

// A contest compares two configurations by one measure.
//
// An instance is won if every seed of one side beats every seed of the other. The verdict is Welch's t-test, with
// the instances fixed and the seeds as the only chance: the difference is the sum of the differences in mean score,
// and its variance is the sum of v = s²/n over each instance and side. Satterthwaite's degrees of freedom are
// (Σv)² / Σ(v²/(n−1)).
type contest struct {
	wins, losses, ties, noise     int
	difference, variance, squares float64
	unseeded                      bool // some side of some instance has one seed, and so no variance
}

func (c *contest) add(ours, theirs []float64, tie float64) {
	difference := stat.Mean(ours, nil) - stat.Mean(theirs, nil)
	switch {
	case math.Abs(difference) <= tie:
		c.ties++
	case slices.Max(ours) < slices.Min(theirs):
		c.wins++
	case slices.Min(ours) > slices.Max(theirs):
		c.losses++
	default:
		c.noise++
	}
	c.difference += difference
	for _, scores := range [][]float64{ours, theirs} {
		if n := float64(len(scores)); n < 2 {
			c.unseeded = true
		} else {
			v := stat.Variance(scores, nil) / n
			c.variance += v
			c.squares += v * v / (n - 1)
		}
	}
}

func (c *contest) verdict() (verdict, chance string) {
	switch differing := c.wins + c.losses + c.noise; {
	case differing+c.ties == 0:
		return "no instance in common", ""
	case differing == 0 || math.Abs(c.difference) <= roundOff && c.noise == 0:
		return "level", ""
	case c.unseeded:
		return "needs more seeds", ""
	}
	p := 0.0
	if c.variance > roundOff*roundOff {
		t := distuv.StudentsT{Sigma: math.Sqrt(c.variance), Nu: c.variance * c.variance / c.squares}
		p = 2 * t.CDF(-math.Abs(c.difference))
	}
	chance = fmt.Sprintf("%.3f", p)
	switch {
	case p >= significance:
		return "within the noise of the seeds", chance
	case c.difference < 0:
		return "better", chance
	default:
		return "worse", chance
	}
}
