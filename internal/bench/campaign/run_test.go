package campaign

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/packbound/packbound/internal/bench/result"
	"github.com/packbound/packbound/internal/bench/set"
)

const (
	cube   = `{"bins":[{"id":"b","length":2,"width":2,"height":2}],"items":[{"id":"i","length":1,"width":1,"height":1}]}`
	answer = `{"format":1,"status":"optimal","stopped":%q,"value":1,"bound":1,"seconds":0.5,"bins":[{"bin":"b","count":1,` +
		`"boxes":[{"item":"i","x":%d,"y":0,"z":0,"length":1,"width":1,"height":1,"rotation":"lwh"}]}]}`
)

// TestMain plays a solver when it is started as one. The flag of the configuration says how it behaves.
func TestMain(m *testing.M) {
	if len(os.Args) < 5 || os.Args[1] != "solver" {
		os.Exit(m.Run())
	}
	switch os.Args[4] {
	case "good":
		fmt.Printf(`{"seconds":0.1,"bound":1}`+"\n"+answer, "finished", 0)
	case "outside":
		fmt.Printf(answer, "finished", 2)
	case "stopped":
		fmt.Printf(answer, "interrupted", 0)
	case "crash":
		panic("oops")
	case "hang":
		time.Sleep(time.Minute)
	}
}

func plan(t *testing.T, behaviours ...string) []Run {
	t.Helper()
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	path := filepath.Join(t.TempDir(), "cube.json")
	if err := os.WriteFile(path, []byte(cube), 0o600); err != nil {
		t.Fatal(err)
	}
	design := Design{Seeds: []uint64{1}, Shard: 1, Shards: 1, Parse: func([]string) (Settings, error) { return Settings{}, nil }}
	for _, name := range behaviours {
		design.Configs = append(design.Configs, Config{name, []string{name}})
	}
	runs, err := design.Plan([]set.Member{{File: path}})
	if err != nil {
		t.Fatal(err)
	}
	return runs
}

func do(ctx context.Context, runs []Run, killAfter time.Duration) (records []result.Record, err error) {
	runner := Runner{Command: []string{os.Args[0], "solver"}, Jobs: 1, KillAfter: killAfter}
	err = runner.Do(ctx, runs, func(r result.Record) error {
		records = append(records, r)
		return nil
	})
	return records, err
}

func TestFailuresAreRecordedAndTheRestGoOn(t *testing.T) {
	runs := plan(t, "crash", "outside", "silent", "good")
	records, err := do(t.Context(), runs, 0)
	if err != nil || len(records) != 4 {
		t.Fatalf("%d records, %v", len(records), err)
	}
	for i, want := range []result.Outcome{result.Crashed, result.Invalid, result.Invalid, result.Verified} {
		if r := records[i]; r.Outcome != want || (r.Value == "1") != (want == result.Verified) {
			t.Errorf("%s is %s with value %q (%s), want %s", r.Config, r.Outcome, r.Value, r.Error, want)
		}
	}
	if !strings.Contains(records[0].Error, "oops") || len(records[3].Series) != 1 {
		t.Errorf("the crash says %q, and the series is %v", records[0].Error, records[3].Series)
	}
	for retry, want := range map[bool]int{false: 0, true: 3} {
		if missing, err := Missing(runs, records, retry); err != nil || len(missing) != want {
			t.Errorf("with retry %v, %d runs are missing (%v), want %d", retry, len(missing), err, want)
		}
	}
}

func TestHangsAreKilled(t *testing.T) {
	records, err := do(t.Context(), append(plan(t, "hang"), plan(t, "hang")...), 100*time.Millisecond)
	if err != nil || len(records) != 2 || records[1].Outcome != result.Hung {
		t.Errorf("got %v, %v", records, err)
	}
}

func TestInterruptedRunsLeaveNoRecord(t *testing.T) {
	if records, err := do(t.Context(), plan(t, "stopped", "good"), 0); !errors.Is(err, ErrInterrupted) || len(records) > 0 {
		t.Errorf("an interrupted child gives %v, %v", records, err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if records, err := do(ctx, plan(t, "hang"), 0); !errors.Is(err, ErrInterrupted) || len(records) > 0 {
		t.Errorf("an interrupted campaign gives %v, %v", records, err)
	}
}

func TestFailedSaveEndsTheCampaign(t *testing.T) {
	full, saves := errors.New("full"), 0
	err := Runner{Command: []string{os.Args[0], "solver"}, Jobs: 1}.Do(t.Context(), plan(t, "good", "silent"), func(result.Record) error {
		saves++
		return full
	})
	if !errors.Is(err, full) || saves != 1 {
		t.Errorf("%d saves, and %v", saves, err)
	}
}
