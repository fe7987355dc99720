package setindex_test

import (
	"testing"

	"github.com/packbound/packbound/internal/twin"
)

func TestMain(m *testing.M) { twin.Main(m) }
