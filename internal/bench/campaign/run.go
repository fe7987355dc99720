package campaign

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/packbound/packbound/internal/bench/result"
	"github.com/packbound/packbound/internal/format"
	"github.com/packbound/packbound/internal/verify"
	"github.com/packbound/packbound/model"
)

const (
	grace      = 10 * time.Second // what a run gets beyond twice its time limit
	maxMessage = 1000             // bytes of a failed run's messages that are kept
)

// ErrInterrupted says that a campaign, or one of its runs, was told to stop.
var ErrInterrupted = errors.New("interrupted; the same command goes on from there")

// A Runner carries out runs.
type Runner struct {
	// Command starts a child, given its flags and file. The child should stop when its standard input closes,
	// which it does if the parent dies.
	Command []string
	Version string
	Jobs    int
	// KillAfter is when a run counts as hung. Zero derives it from the run's time limit, if there is one.
	KillAfter time.Duration
}

// Do carries out the runs and hands each record to save, one at a time. It stops if save fails. A run that is
// interrupted leaves no record, since it would pass for a full one.
func (r Runner) Do(ctx context.Context, runs []Run, save func(result.Record) error) error {
	machine := thisMachine()
	var saving sync.Mutex
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(r.Jobs)
	for _, run := range runs {
		group.Go(func() error {
			record, err := r.one(ctx, run)
			if err != nil {
				return err
			}
			record.Version, record.Machine = r.Version, machine
			saving.Lock()
			defer saving.Unlock()
			return save(record)
		})
	}
	return group.Wait()
}

func (r Runner) one(ctx context.Context, run Run) (result.Record, error) {
	record := run.record
	if ctx.Err() != nil {
		return record, ErrInterrupted
	}
	patience, limited := r.KillAfter, ctx
	if patience == 0 && record.TimeLimit > 0 {
		patience = 2*time.Duration(record.TimeLimit*float64(time.Second)) + grace
	}
	if patience > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, patience)
		defer cancel()
	}
	var stdout, stderr bytes.Buffer
	child := exec.CommandContext(limited, r.Command[0], slices.Concat(r.Command[1:], record.Options, []string{"--", record.File})...)
	child.Stdout, child.Stderr, child.WaitDelay = &stdout, &stderr, time.Second
	if _, err := child.StdinPipe(); err != nil {
		return record, err
	}
	started := time.Now()
	err := child.Run()
	record.Started, record.Seconds = started.UTC().Format(time.RFC3339), time.Since(started).Seconds()
	if state := child.ProcessState; state != nil {
		record.CPUSeconds = (state.UserTime() + state.SystemTime()).Seconds()
	}
	message := strings.TrimSpace(string(stderr.Bytes()[:min(stderr.Len(), maxMessage)]))
	switch code := child.ProcessState.ExitCode(); {
	case code == 0 || code == 3 || code == 4: // the exit codes of an answer
		judge(&record, run.instance, stdout.Bytes())
	case ctx.Err() != nil:
		return record, ErrInterrupted
	case limited.Err() != nil:
		record.Outcome, record.Error = result.Hung, fmt.Sprintf("killed after %v", patience)
	case child.ProcessState == nil:
		return record, fmt.Errorf("cannot start a run: %w", err)
	default:
		record.Outcome, record.Error = result.Crashed, strings.TrimSuffix(err.Error()+": "+message, ": ")
	}
	if record.Stopped == model.Interrupted.String() {
		return record, ErrInterrupted
	}
	return record, nil
}

// judge fills in the record from a child's output, whose last line is the solution.
func judge(record *result.Record, in *model.Instance, output []byte) {
	lines := bytes.Split(bytes.TrimSpace(output), []byte("\n"))
	solution := lines[len(lines)-1]
	var answer struct {
		result.Answer
		Seconds float64 `json:"seconds"`
	}
	if err := errors.Join(check(in, solution), json.Unmarshal(solution, &answer)); err != nil {
		record.Outcome, record.Error = result.Invalid, err.Error()
		return
	}
	record.Outcome, record.Answer, record.Seconds = result.Verified, answer.Answer, answer.Seconds
	for _, line := range lines[:len(lines)-1] {
		var point result.Point
		if json.Unmarshal(line, &point) == nil {
			record.Series = append(record.Series, point)
		}
	}
}

func check(in *model.Instance, solution []byte) error {
	claims, err := format.ReadClaims("the answer", solution)
	if err != nil {
		return err
	} else if len(claims) != 1 {
		return fmt.Errorf("the answer holds %d solutions", len(claims))
	}
	reading, err := claims[0].Read(in)
	if err != nil {
		return err
	}
	faults := reading.Faults
	if len(faults) == 0 {
		faults = verify.Solution(in, reading.Solution).Faults
	}
	if len(faults) > 0 {
		return errors.New(strings.Join(faults, "; "))
	}
	return nil
}

// thisMachine leaves out what the system does not tell.
func thisMachine() result.Machine {
	m := result.Machine{System: runtime.GOOS + "/" + runtime.GOARCH, Cores: runtime.NumCPU(), Go: runtime.Version()}
	m.Host, _ = os.Hostname()
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == "model name" {
			m.CPU = strings.TrimSpace(value)
			break
		}
	}
	return m
}
