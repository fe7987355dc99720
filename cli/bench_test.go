//go:build unix

package cli

import (
	"bytes"
	"flag"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/packbound/packbound/internal/bench/result"
)

var campaignKills = flag.Int("campaign-kills", 4, "how often to kill a campaign")

func TestKilledCampaignLosesNothing(t *testing.T) {
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	dir := t.TempDir()
	cube, results := filepath.Join(dir, "cube.json"), filepath.Join(dir, "results.jsonl")
	if err := os.WriteFile(cube, []byte(oneCube), 0o600); err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	var before []byte
	for kill := range *campaignKills {
		command := exec.CommandContext(t.Context(), "packbound", "bench", "run", cube, "--seeds", "1-5000", "--jobs", "2", "-o", results)
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		// Every other kill waits for a new result, so that the test has something to lose on the slowest machine.
		for deadline := time.Now().Add(time.Minute); kill%2 == 0 && time.Now().Before(deadline); time.Sleep(time.Millisecond) {
			if info, err := os.Stat(results); err == nil && info.Size() > int64(len(before)) {
				break
			}
		}
		time.Sleep(time.Duration(random.Int64N(int64(60 * time.Millisecond))))
		if err := command.Process.Kill(); err != nil {
			t.Fatal(err)
		}
		if err := command.Wait(); command.ProcessState.Exited() {
			t.Fatalf("the campaign ended by itself: %v", err)
		}
		after, err := os.ReadFile(results)
		if err != nil || len(after) == 0 || !bytes.HasPrefix(after, before) {
			t.Fatalf("kill %d leaves %d bytes, which do not extend the earlier %d: %v", kill, len(after), len(before), err)
		}
		before = after
		checkResults(t, results, bytes.Count(bytes.TrimSpace(after), []byte("\n"))+1)
	}
	t.Logf("%d results after %d kills", bytes.Count(before, []byte("\n")), *campaignKills)
}

// checkResults requires each line to be cut short, or a verified run that no other line repeats.
func checkResults(t *testing.T, path string, lines int) {
	t.Helper()
	records, err := result.Read(func(string) { lines-- }, path)
	if err != nil || len(records) != lines {
		t.Fatalf("%d whole lines hold %d different runs: %v", lines, len(records), err)
	}
	for _, r := range records {
		if r.Outcome != result.Verified {
			t.Fatalf("seed %d is %s: %s", r.Seed, r.Outcome, r.Error)
		}
	}
}
