// Package format reads instances, and reads and writes solutions.
//
// An instance file is JSON, OR-Library thpack text (Bischoff and Ratcliff, "Issues in the development of
// approaches to container loading") or the text of Martello, Pisinger and Vigo's generator. The content
// tells which. Each reader yields drafts, which hold the file's decimals exactly. The caller's options are
// applied to the drafts, and only then are they scaled to integers and validated, so that an instance is
// judged by the rules that it will be solved under.
package format

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/packbound/packbound/model"
)

// Options changes instances as they are read. The zero value takes every instance as it is written, and a
// nil field keeps the file's setting.
type Options struct {
	Instance      int // read only the instance with this number, from 1, counted after merging
	Objective     *model.Objective
	Packing       *model.Class
	Support       *model.Decimal
	MinSupporters *int
	IgnoreLoad    bool // drop the items' load limits
	SkipUnfit     bool // leave out the items that fit no bin
	CostVolume    bool // price each bin by its volume
	MergeBins     bool // join neighbours that have the same items into one instance with all their bins
}

// An Entry is one instance of a file: either Instance, which is valid, or Err.
type Entry struct {
	Name     string
	Instance *model.Instance
	Warnings []string
	Err      error
}

// Read returns the instances in data, which is the content of the named file. It fails only if the file as
// a whole cannot be read; a bad instance is an entry with an error. Every error and warning is one line
// that starts with the file's name.
func Read(name string, data []byte, options Options) ([]Entry, error) {
	drafts, err := readDrafts(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	stem := strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))
	for i, d := range drafts {
		d.number = i + 1
		if d.name == "" && len(drafts) == 1 {
			d.name = stem
		} else if d.name == "" {
			d.name = fmt.Sprintf("%s-%d", stem, d.number)
		}
	}
	several := len(drafts) > 1
	if options.MergeBins {
		drafts = mergeBins(drafts)
	}
	if n := options.Instance; n < 0 || n > len(drafts) {
		return nil, fmt.Errorf("%s: there is no instance %d: the file has %d", name, n, len(drafts))
	} else if n > 0 {
		drafts = drafts[n-1 : n]
	}
	entries := make([]Entry, len(drafts))
	for i, d := range drafts {
		place := name
		if several {
			place = fmt.Sprintf("%s: instance %d", name, d.number)
		}
		entries[i] = d.entry(place, options)
	}
	return entries, nil
}

func (d *draft) entry(place string, options Options) Entry {
	entry := Entry{Name: d.name}
	for _, warning := range d.warnings {
		entry.Warnings = append(entry.Warnings, place+": "+warning)
	}
	err := d.err
	if err == nil {
		d.override(options)
		entry.Instance, err = d.build(options.CostVolume)
	}
	if err != nil {
		entry.Err = fmt.Errorf("%s: %w", place, err)
	}
	return entry
}

func (d *draft) override(options Options) {
	if options.Objective != nil {
		d.objective = *options.Objective
	}
	if options.Packing != nil {
		d.rules.Packing = *options.Packing
	}
	if options.Support != nil {
		d.rules.Support = *options.Support
	}
	if options.MinSupporters != nil {
		d.rules.MinSupporters = *options.MinSupporters
	}
	d.rules.IgnoreLoad = d.rules.IgnoreLoad || options.IgnoreLoad
	d.rules.SkipUnfit = d.rules.SkipUnfit || options.SkipUnfit
}

var errTable = errors.New("tables (CSV, TSV, XLSX) cannot be read; give the instance as JSON")

// readDrafts returns at least one draft, or an error.
func readDrafts(data []byte) ([]*draft, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return nil, errTable
	}
	text, guessed, err := Decode(data)
	if err != nil {
		return nil, err
	}
	read := readText
	// JSON that opens with a comment or a Markdown fence is broken, but its own reader says why.
	if start := strings.TrimSpace(text)[0]; strings.IndexByte("{[/`", start) >= 0 {
		read = readJSON
	}
	drafts, err := read(text)
	if guessed {
		for _, d := range drafts {
			d.warnings = append(d.warnings, "the text is not UTF-8, and was read as Windows-1252")
		}
	}
	return drafts, err
}
