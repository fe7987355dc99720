package result

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// opening starts every line. It tells a line that was cut short from a file of another kind.
var opening = fmt.Appendf(nil, `{"format":%d,"config":`, Version)

// Read returns the records of the files, in order. Where a run appears again, the later record replaces the
// earlier. It warns of lines that were cut short.
func Read(warn func(string), paths ...string) ([]Record, error) {
	var records []Record
	place := map[Key]int{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		parsed, err := parse(path, data, warn)
		if err != nil {
			return nil, err
		}
		for _, r := range parsed {
			if i, seen := place[r.Key]; seen {
				records[i] = r
			} else {
				place[r.Key] = len(records)
				records = append(records, r)
			}
		}
	}
	return records, nil
}

func parse(path string, data []byte, warn func(string)) ([]Record, error) {
	var records []Record
	number := 0
	for line := range bytes.Lines(data) {
		number++
		if line = bytes.TrimSpace(line); len(line) == 0 {
			continue
		}
		var r Record
		err := json.Unmarshal(line, &r)
		switch {
		case r.Format > Version:
			return nil, fmt.Errorf("%s:%d: format %d is newer than this program reads", path, number, r.Format)
		case err == nil && r.Format > 0 && r.Digest != "" && r.Outcome != "":
			records = append(records, r)
		case !json.Valid(line) && (bytes.HasPrefix(line, opening) || bytes.HasPrefix(opening, line)):
			warn(fmt.Sprintf("%s:%d: passing over a line that was cut short", path, number))
		default:
			return nil, fmt.Errorf("%s:%d: not a result of bench run", path, number)
		}
	}
	return records, nil
}

// A Log appends to a results file. It is not safe for concurrent use.
type Log struct {
	file    syncer
	path    string
	midLine bool // the file does not end with a newline
}

type syncer interface {
	io.WriteCloser
	Sync() error
}

// Open returns a log on the file, which it creates if need be, and the records that are there already.
// It leaves a file of any other kind as it is.
func Open(path string, warn func(string)) (*Log, []Record, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, nil, fmt.Errorf("%s: not a regular file", path)
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, nil, err
	}
	data, err := io.ReadAll(file)
	var records []Record
	if err == nil {
		records, err = parse(path, data, warn)
	}
	if err != nil {
		return nil, nil, errors.Join(err, file.Close())
	}
	return &Log{file: file, path: path, midLine: len(data) > 0 && data[len(data)-1] != '\n'}, records, nil
}

// Append adds a record, and returns once it is on the disk.
func (l *Log) Append(r Record) error {
	r.Format = Version
	var line bytes.Buffer
	if l.midLine {
		line.WriteByte('\n')
	}
	if err := json.NewEncoder(&line).Encode(r); err != nil {
		return err
	}
	_, err := l.file.Write(line.Bytes())
	if l.midLine = err != nil; err == nil {
		err = l.file.Sync()
	}
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("%s: cannot save a result: %w; the earlier ones are safe, and the same command goes on from there", l.path, err)
}

// Close closes the file.
func (l *Log) Close() error { return l.file.Close() }
