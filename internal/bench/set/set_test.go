package set

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAListReadsTheSameHoweverItWasSaved(t *testing.T) {
	for _, text := range []string{
		"file,known_value\na.json,2.5\n",
		"\uFEFFFile; Known Value\r\n;\r\na.json; 2.5\r\n",
		"FILE\tknown-value\r  \ra.json\t2.5\r",
	} {
		path := filepath.Join(t.TempDir(), "set.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		members, err := Read([]string{path})
		if err != nil || len(members) != 1 || filepath.Base(members[0].File) != "a.json" || members[0].Known.KnownValue != "2.5" {
			t.Errorf("%q gives %+v, %v", text, members, err)
		}
	}
}
