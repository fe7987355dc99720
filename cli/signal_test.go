//go:build unix

package cli

import (
	"bufio"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

// The first answer shows that the process has set up its signals. The other instances have no limit and are
// far too hard to prove, so only the signal can end the run.
func TestSignalEndsTheRun(t *testing.T) {
	hard, err := os.ReadFile("../testdata/knp/knp70.json")
	if err != nil {
		t.Fatal(err)
	}
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		var stderr strings.Builder
		command := exec.CommandContext(t.Context(), "packbound", "solve", "-", "--json", "--time-limit", "0", "--threads", "1")
		command.Stdin, command.Stderr = strings.NewReader(oneCube+string(hard)+string(hard)), &stderr
		pipe, err := command.StdoutPipe()
		if err != nil {
			t.Fatal(err)
		}
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		stdout := bufio.NewReader(pipe)
		if _, err := stdout.ReadString('\n'); err != nil {
			t.Fatal(err)
		}
		if err := command.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		// The signal may arrive before the second instance starts.
		var second struct{ Stopped string }
		if rest, _ := io.ReadAll(stdout); len(rest) > 0 && (json.Unmarshal(rest, &second) != nil || second.Stopped != "interrupted") {
			t.Errorf("after %v, the output is %.300s", signal, rest)
		}
		err = command.Wait()
		if code := exitCode(command.ProcessState.ExitCode()); code != exitOK && code != exitUnknown || !strings.Contains(stderr.String(), "not started") {
			t.Errorf("after %v, the run ends with %v and %q", signal, err, stderr.String())
		}
	}
}
