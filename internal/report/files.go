package report

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/fairprove/fairprove/internal/atomicfile"
)

// Files writes each result's certificate or test to a file of its own.
type Files struct {
	Certs, Repro string // folders, or "" for none
	taken        map[string]bool
}

// Write writes the file that r comes with, if any, and returns its name.
func (f *Files) Write(r *Result) (string, error) {
	var name, text string
	switch {
	case f.Certs != "" && r.Certificate != "":
		name, text = filepath.Join(f.Certs, f.stem(r)+".smt2"), r.Certificate
	case f.Repro != "" && r.Repro != "":
		// The word before _test keeps a claim called, say, linux from acting as a build constraint.
		name, text = filepath.Join(f.Repro, f.stem(r)+"_repro_test.go"), r.Repro
	default:
		return "", nil
	}
	return name, atomicfile.Write(name, []byte(text))
}

var unsafeInName = regexp.MustCompile(`[^\pL\pN]+`)

// stem names r's file so that it differs from all others, even where letter case does not count.
func (f *Files) stem(r *Result) string {
	words := []rune(unsafeInName.ReplaceAllString(r.Name()+" "+r.Claim, "_"))
	base := strings.Trim(string(words[:min(len(words), 60)]), "_")
	stem := base
	for n := 2; f.taken[strings.ToLower(stem)]; n++ {
		stem = fmt.Sprintf("%s_%d", base, n)
	}
	if f.taken == nil {
		f.taken = map[string]bool{}
	}
	f.taken[strings.ToLower(stem)] = true
	return stem
}
