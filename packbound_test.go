package packbound_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/packbound/packbound"
	"github.com/packbound/packbound/model"
)

func TestBadInputIsAnInputError(t *testing.T) {
	cube := &model.Instance{Bins: []model.Bin{{Size: model.Vec{1, 1, 1}, Cost: 1}}}
	flat, guess := &model.Instance{Bins: []model.Bin{{Size: model.Vec{1, 1, 0}}}}, packbound.Options{Preset: "guess"}
	errs := map[string]error{}
	_, errs["Solve"] = packbound.Solve(t.Context(), flat, packbound.Options{})
	_, errs["Fit"] = packbound.Fit(t.Context(), cube, guess)
	_, errs["Bound"] = packbound.Bound(t.Context(), cube, guess)
	_, errs["Verify"] = packbound.Verify(flat, new(model.Solution))
	_, errs["VerifyCertificate"] = packbound.VerifyCertificate(t.Context(), flat, new(model.Solution), packbound.Certificates{})
	_, errs["Check"] = guess.Check()
	_, errs["ListSettings"] = guess.ListSettings()
	for name, err := range errs {
		if !errors.As(err, new(*packbound.InputError)) {
			t.Errorf("%s returns %#v", name, err)
		}
	}
}

func TestReadRefusesAnUnknownDecimalMark(t *testing.T) {
	options := packbound.ReadOptions{Decimal: ';', Bins: []packbound.BinSource{{Name: "bins", Data: []byte("9x9x9")}}}
	if _, err := packbound.Read("items.csv", []byte("l,w,h\n1,2,3\n"), options); err == nil || !strings.Contains(err.Error(), "decimal mark") {
		t.Errorf("got %v", err)
	}
}
