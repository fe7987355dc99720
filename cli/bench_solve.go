package cli

import (
	"context"
	"encoding/json"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/packbound/packbound"
	"github.com/packbound/packbound/internal/bench/result"
	"github.com/packbound/packbound/model"
)

// benchSolveCommand is the child of a campaign: solve --json, after a line for each move of the value or the bound.
// It stops when its standard input closes, so that it does not outlive a campaign that is killed.
func (a *app) benchSolveCommand() *cobra.Command {
	command := a.solveCommand()
	command.Hidden = true
	command.RunE = func(command *cobra.Command, args []string) error {
		ctx, cancel := context.WithCancel(command.Context())
		defer cancel()
		go func() {
			_, _ = io.Copy(io.Discard, a.stdin)
			cancel()
		}()
		a.flags.json = true
		return a.pack(ctx, args[0], a.solveWithSeries, summary.solve)
	}
	return command
}

func (a *app) solveWithSeries(ctx context.Context, in *model.Instance, options packbound.Options) (*model.Solution, error) {
	number := func(d *model.Decimal) json.Number {
		if d == nil {
			return ""
		}
		return json.Number(d.String())
	}
	var last result.Point
	options.Progress = func(p model.Progress) {
		if value, bound := number(p.Value), number(p.Bound); value != last.Value || bound != last.Bound {
			last = result.Point{Seconds: p.Elapsed.Round(time.Microsecond).Seconds(), Value: value, Bound: bound}
			_ = json.NewEncoder(a.stdout).Encode(last) // a broken pipe shows when the solution is written
		}
	}
	return packbound.Solve(ctx, in, options)
}
