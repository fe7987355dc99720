package packbound_test

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/packbound/packbound/internal/promisetest"
)

func TestExportsAreThosePromised(t *testing.T) {
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", "./cmd/packbound").Output()
	if err != nil {
		t.Fatalf("go list: %v", err)
	}
	compiled, public := map[string]string{}, []string{}
	for line := range strings.Lines(string(listing)) {
		fields := strings.SplitN(strings.TrimSuffix(line, "\n"), " ", 3)
		if compiled[fields[0]] = fields[2]; strings.HasPrefix(fields[0], module) && !strings.Contains(fields[0], "/internal/") && fields[1] != "main" {
			public = append(public, fields[0])
		}
	}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	qualify := func(p *types.Package) string {
		if strings.Contains(p.Path(), "/internal/") {
			t.Errorf("an export names a type of %s", p.Path())
		}
		return p.Name()
	}
	var names []string
	for _, path := range public {
		p, err := packages.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range p.Scope().Names() {
			names = append(names, exportsOf(p.Scope().Lookup(name), p.Name(), qualify)...)
		}
	}
	promisetest.Check(t, "testdata/promised/exports.txt", names)
}

// exportsOf describes an object, and each of its fields and methods on a line of its own, so that more may be added.
func exportsOf(object types.Object, prefix string, qualify types.Qualifier) []string {
	if !object.Exported() {
		return nil
	}
	name := prefix + "." + object.Name()
	if _, ok := object.(*types.TypeName); !ok {
		return []string{name + " " + types.TypeString(unnamed(object.Type()), qualify)}
	}
	var lines []string
	if fields, ok := object.Type().Underlying().(*types.Struct); ok {
		lines = []string{name + " struct"}
		for field := range fields.Fields() {
			lines = append(lines, exportsOf(field, name, qualify)...)
		}
	} else {
		lines = []string{name + " " + types.TypeString(object.Type().Underlying(), qualify)}
	}
	for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
		lines = append(lines, exportsOf(method.Obj(), name, qualify)...)
	}
	return lines
}

// unnamed drops the names of a function's parameters and results, on which no caller depends.
func unnamed(t types.Type) types.Type {
	signature, ok := t.(*types.Signature)
	if !ok {
		return t
	}
	strip := func(tuple *types.Tuple) *types.Tuple {
		var bare []*types.Var
		for v := range tuple.Variables() {
			bare = append(bare, types.NewParam(token.NoPos, nil, "", v.Type()))
		}
		return types.NewTuple(bare...)
	}
	return types.NewSignatureType(nil, nil, nil, strip(signature.Params()), strip(signature.Results()), signature.Variadic())
}
