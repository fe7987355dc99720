package master

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/packbound/packbound/internal/lp"
	"github.com/packbound/packbound/internal/meter"
	"github.com/packbound/packbound/model"
	"github.com/packbound/packbound/onebin"
	"github.com/packbound/packbound/pricing"
)

// The first budgets of one call to heuristic and to exact pricing.
const (
	firstHeuristicWork = 1000
	firstKnapsackWork  = 50_000
)

// A Status says where column generation stands.
type Status uint8

// The statuses.
const (
	Paused    Status = iota // the budget ran out; another call goes on from here
	Closed                  // the scope holds no solution that beats the incumbent
	Converged               // more columns cannot raise the rounded bound
	Stalled                 // the LP is of no more use here, for numerical reasons
)

// A Goal says how far to take column generation.
type Goal struct {
	Bound int64 // that the scope is known to have
	Check int64 // the budget of each rung for the unchecked columns that the LP uses
	Work  int64
	// Exact goes on to the LP's optimum, past the point where the rounded bound is settled.
	Exact bool
	// Proofs, if set, is raised by every bound that is met.
	Proofs *Proofs
}

// An Outcome is the state of a scope after column generation.
type Outcome struct {
	Status Status
	// Bound holds for the scope whatever the status, and is at most the cutoff.
	Bound int64
	// Argument is nil unless this call raised the bound.
	Argument *Argument
	// Uses is the LP's solution, if it converged.
	Uses []Use
	// Undecided says that some of those columns are unchecked, and Final that no budget would decide them.
	Undecided, Final bool
	Work             int64
}

// A Master generates columns for one scope at a time. It is for one goroutine.
type Master struct {
	restricted
	loaded       bool
	solved       bool // the LP has not changed since its last optimum
	seed         uint64
	knapsackWork int64
	heuristics   backoff
	pool         backoff
}

// New returns a master for the problem. If solver is nil it uses the built-in simplex.
func New(problem *Problem, solver lp.Solver, seed uint64) *Master {
	if solver == nil {
		solver = lp.NewSimplex()
	}
	return &Master{restricted: restricted{Problem: problem, solver: solver}, seed: seed, knapsackWork: firstKnapsackWork}
}

// Load turns to a scope. If that only adds decisions to the current one, the LP keeps its basis.
func (m *Master) Load(scope Scope) {
	current := m.scope
	m.pool = backoff{}
	if m.loaded && scope.Partition == current.Partition && slices.Equal(scope.Demand, current.Demand) &&
		len(scope.Decisions) >= len(current.Decisions) && slices.EqualFunc(scope.Decisions[:len(current.Decisions)], current.Decisions, sameDecision) {
		for _, d := range scope.Decisions[len(current.Decisions):] {
			m.decide(d)
			m.solved = false
		}
		return
	}
	m.load(scope, m.Loss.stock())
	m.loaded, m.solved = true, false
}

func sameDecision(a, b pricing.Decision) bool {
	return a.Kind == b.Kind && a.Bin == b.Bin && a.Count == b.Count && slices.Equal(a.Alpha, b.Alpha)
}

// Columns returns good columns to start a related scope from.
func (m *Master) Columns() []*pricing.Column {
	if m.solved {
		return m.promising(2*m.rows + 10)
	}
	var columns []*pricing.Column
	for _, s := range slices.Backward(m.slots) {
		if s.column != nil && !s.closed && len(columns) < 4*m.rows+10 {
			columns = append(columns, s.column)
		}
	}
	return columns
}

// Generate prices and checks columns until the scope's bound is settled or the goal's work is spent.
func (m *Master) Generate(ctx context.Context, goal Goal) Outcome {
	g := generation{Master: m, goal: goal, budget: meter.New(ctx, goal.Work), Outcome: Outcome{Bound: goal.Bound}}
	for g.Status == Paused && g.budget.Spend(1) {
		g.iterate(ctx)
	}
	if cutoff := m.Incumbent.Cutoff(); g.Bound >= cutoff {
		g.Status, g.Bound = Closed, cutoff
	}
	g.Work = g.budget.Spent()
	return g.Outcome
}

// A generation is one call of Generate.
type generation struct {
	*Master
	Outcome
	goal   Goal
	budget meter.Meter
}

// iterate solves the LP and takes the cheapest step that changes it, or else sets the status.
func (g *generation) iterate(ctx context.Context) {
	cutoff := g.Incumbent.Cutoff()
	if g.Bound >= cutoff {
		g.Status = Closed
		return
	}
	status := g.solve(ctx, &g.budget)
	if g.solved = status == lp.Optimal; !g.solved {
		if status != lp.Stopped || g.budget.Spend(0) {
			g.Status, g.loaded = Stalled, false
		}
		return
	}
	// Hansen's early stop: the LP's value only falls, so once the bound meets it, rounded, pricing is done.
	reachable := min(cutoff, g.Loss.roundLP(g.solver.Objective()))
	uses, artificial := g.uses()
	if (g.Bound < reachable || artificial || g.goal.Exact) && g.price(ctx, reachable, artificial) || g.Bound >= cutoff {
		g.solved = false
		return
	}
	switch {
	case artificial && g.raiseBigM():
		g.solved = false
	case artificial:
		g.Status = Stalled
	case g.check(ctx, uses):
		g.Status, g.Uses = Converged, uses
	}
}

// price tries the pool, the heuristics and the knapsack in turn. It reports false once the knapsack has
// shown that no column is needed.
func (g *generation) price(ctx context.Context, reachable int64, artificial bool) bool {
	if len(g.slots) > 1000+12*g.rows {
		scope, bigM := g.scope, g.bigM
		scope.Start = g.promising(300 + 4*g.rows)
		g.load(scope, g.stock)
		g.setBigM(bigM)
		return true
	}
	p := g.prices()
	scanned := g.pool.due()
	found := g.pricePool(p, scanned, &g.budget)
	if scanned {
		g.pool.note(found)
	}
	if found {
		return true
	}
	if g.heuristics.due() {
		found = g.priceHeuristically(ctx, p, firstHeuristicWork, &g.budget)
		if g.heuristics.note(found); found {
			return true
		}
	}
	if factor := g.allowance(p, reachable); factor > 1 && !artificial && !g.goal.Exact {
		if g.priceExactly(ctx, p, factor) {
			return true
		}
		if g.Bound >= reachable {
			return false
		}
	}
	return g.priceExactly(ctx, p, 1)
}

// allowance returns by what factor a column may beat its cost and still leave Farley's bound, rounded, at
// the reachable one. Pricing with that much higher a threshold prunes far more.
func (g *generation) allowance(p prices, reachable int64) float64 {
	below := float64(reachable - g.Loss.step)
	if g.Loss.penalties != nil || p.limited || reachable == Infinite {
		return 1
	}
	return min(4, g.solver.Objective()*g.Loss.unit/max(below, 1e-9)*(1-1e-7))
}

func (m *Master) pricingProblem(p prices, bin int, work int64) pricing.Problem {
	return pricing.Problem{Bin: bin, Supply: m.scope.Demand, Decisions: m.scope.Decisions, Duals: p.Duals, Threshold: p.thresholds[bin], Work: work}
}

func (m *Master) priceHeuristically(ctx context.Context, p prices, work int64, budget *meter.Meter) bool {
	found := false
	for b, stock := range m.stock {
		if stock > 0 && budget.Spend(1) {
			m.seed++
			columns, spent := m.Pricer.Heuristic(ctx, m.pricingProblem(p, b, work), m.seed)
			budget.Spend(spent)
			found = m.admitAll(columns) || found
		}
	}
	return found
}

func (m *Master) admitAll(columns []*pricing.Column) bool {
	changed := false
	for _, c := range columns {
		changed = m.admit(m.Pool.Add(c)) || changed
	}
	return changed
}

// priceExactly runs the knapsack of every bin type and raises the bound by what they prove. It reports
// whether pricing must go on: because it found columns, or because a knapsack ran out of work.
func (g *generation) priceExactly(ctx context.Context, p prices, factor float64) bool {
	found, complete := false, true
	worth := make([]int64, len(g.stock))
	for b, stock := range g.stock {
		if stock == 0 {
			continue
		}
		problem := g.pricingProblem(p, b, g.knapsackWork)
		problem.Threshold = max(problem.Threshold, int64(float64(problem.Threshold)*factor))
		result := g.Pricer.Exact(ctx, problem)
		g.budget.Spend(result.Work)
		worth[b], complete = result.Worth, complete && result.Complete
		found = g.admitAll(result.Columns) || found
	}
	cutoff, before := g.Incumbent.Cutoff(), g.Bound
	if g.raise(g.prove(p, worth, cutoff), cutoff); g.Bound > before {
		g.Argument = &Argument{g.Bound, p.Duals, p.exponent, worth}
	}
	if !found && !complete {
		g.knapsackWork = min(2*g.knapsackWork, max(firstKnapsackWork, g.goal.Work))
	}
	return found || !complete
}

// raise takes in bounds on the solutions that beat the cutoff.
func (g *generation) raise(proofs Proofs, cutoff int64) {
	g.budget.Spend(40)
	if g.goal.Proofs != nil {
		g.goal.Proofs.raise(proofs)
	}
	if bound := proofs.Best(); bound == nil {
		g.Bound = max(g.Bound, cutoff)
	} else if bound.Cmp(big.NewRat(g.Bound, 1)) > 0 {
		g.Bound = max(g.Bound, min(cutoff, g.Loss.RoundUp(bound)))
	}
}

// check gives the unchecked columns that the LP uses growing budgets, the fullest first. It reports true
// if each has had the goal's budget and none is refuted.
func (g *generation) check(ctx context.Context, uses []Use) bool {
	open := g.uncheckedOf(uses)
	for work := int64(4 * onebin.FirstBudget); len(open) > 0; work *= 4 {
		if work > dearCheck {
			g.wish.post(open, work)
		}
		refuted, final := false, true
		for _, c := range open {
			answer := g.Pricer.CheckColumn(ctx, c, work)
			refuted = refuted || answer.Verdict == onebin.Refuted
			final = final && (answer.Final || answer.Verdict == onebin.Fits)
			if !g.budget.Spend(answer.Work) || refuted && work > dearCheck {
				return false
			}
		}
		if refuted {
			return false
		}
		open = slices.DeleteFunc(open, func(c *pricing.Column) bool { return c.State() == pricing.Packed })
		if g.Final = final; final || work >= g.goal.Check {
			break
		}
	}
	g.Undecided = len(open) > 0
	return true
}

// dearCheck is the budget above which one refutation is enough to solve the LP again.
const dearCheck = 16 * onebin.FirstBudget

func (g *generation) uncheckedOf(uses []Use) []*pricing.Column {
	var open []*pricing.Column
	for _, use := range uses {
		if use.Column.State() != pricing.Packed {
			open = append(open, use.Column)
		}
	}
	fill := func(in *model.Instance, c *pricing.Column) float64 {
		return c.Set.Bulk(in.Items) / in.Bins[c.Bin].Size.Bulk()
	}
	slices.SortStableFunc(open, func(a, b *pricing.Column) int { return cmp.Compare(fill(g.Loss.in, b), fill(g.Loss.in, a)) })
	return open
}

// A backoff spaces out a step that keeps failing. Its zero value is due.
type backoff struct {
	wait, pause int
}

func (b *backoff) due() bool {
	b.wait--
	return b.wait < 0
}

func (b *backoff) note(success bool) {
	const longest = 64
	if b.pause = min(longest, 2*b.pause+1); success {
		b.pause = 0
	}
	b.wait = b.pause
}
