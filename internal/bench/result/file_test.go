package result

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func record(seed uint64) Record {
	return Record{Key: Key{Config: "c", Instance: "i", Digest: "d", Seed: seed}, Outcome: Verified}
}

// A fullDisk takes room bytes, and no more.
type fullDisk struct {
	syncer
	room int
}

func (d *fullDisk) Write(data []byte) (int, error) {
	n, err := d.syncer.Write(data[:min(d.room, len(data))])
	if d.room -= n; err == nil && n < len(data) {
		err = &fs.PathError{Op: "write", Path: "file", Err: syscall.ENOSPC}
	}
	return n, err
}

func TestFullDiskKeepsTheEarlierResults(t *testing.T) {
	for _, room := range []int{0, 1, 12, len(opening), 100} {
		path := filepath.Join(t.TempDir(), "r.jsonl")
		warnings := 0
		warn := func(string) { warnings++ }
		log, _, err := Open(path, warn)
		if err != nil {
			t.Fatal(err)
		}
		if err := log.Append(record(1)); err != nil {
			t.Fatal(err)
		}
		log.file = &fullDisk{log.file, room}
		if err := log.Append(record(2)); !errors.Is(err, syscall.ENOSPC) || !strings.Contains(err.Error(), "r.jsonl: cannot save a result") {
			t.Errorf("with room for %d bytes, the error is %v", room, err)
		}
		log.Close()

		log, old, err := Open(path, warn)
		if err != nil || len(old) != 1 || warnings != min(room, 1) {
			t.Fatalf("with room for %d bytes, %d records stay, with %d warnings and error %v", room, len(old), warnings, err)
		}
		if err := errors.Join(log.Append(record(2)), log.Close()); err != nil {
			t.Fatal(err)
		}
		if all, err := Read(warn, path, path); err != nil || len(all) != 2 || all[1].Seed != 2 {
			t.Errorf("with room for %d bytes, the file ends up as %v, %v", room, all, err)
		}
	}
}

func TestOtherFilesAreRefusedAndKept(t *testing.T) {
	for content, want := range map[string]string{
		"name,file\n":                   "not a result",
		`{"format":1,"instance":"a"}`:   "not a result",
		`{"format":2,"config":["new"]}`: "format 2 is newer",
	} {
		path := filepath.Join(t.TempDir(), "r.jsonl")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		_, _, err := Open(path, func(warning string) { t.Error(warning) })
		if after, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), want) || string(after) != content {
			t.Errorf("opening %q gives %v, and leaves %q", content, err, after)
		}
	}
}
