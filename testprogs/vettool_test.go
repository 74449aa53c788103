package testprogs

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/verify"
	"github.com/fairprove/fairprove/internal/vet"
)

// cacheDir is new for each run of the tests. Through it, fairvet proves again only
// what it loads otherwise than fairprove did, which keeps TestFairvet cheap.
var cacheDir string

// vetCacheVariable makes this binary act as fairvet. It must be this one, since the cache's keys cover the binary.
const vetCacheVariable = "TESTPROGS_VET_CACHE"

func TestMain(m *testing.M) {
	if dir := os.Getenv(vetCacheVariable); dir != "" {
		os.Args = slices.Insert(os.Args, 1, "-cache="+dir)
		vet.Main(verify.Options{Certs: true})
	}
	var err error
	if cacheDir, err = os.MkdirTemp("", "testprogs"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(cacheDir)
	os.Setenv("FAIRPROVE_CACHE_SECRET", cacheDir)
	m.Run()
}

// go vet loads each package apart, so most folders are vetted only on request.
var alwaysVetted = []string{"basic", "calls", "channels", "conventions", "hints", "paper"}

// TestFairvet requires go vet to report just the claims that fail under fairprove, with the same verdicts.
func TestFairvet(t *testing.T) {
	packages, want := map[string][]string{}, map[string]map[string]bool{} // by flags
	for _, folder := range folders(t) {
		if !*thorough && !slices.Contains(alwaysVetted, folder) {
			continue
		}
		for flags, s := range suites(t, folder) {
			for _, src := range s.sources.Roots {
				packages[flags] = append(packages[flags], src.Path)
			}
			if want[flags] == nil {
				want[flags] = map[string]bool{}
			}
			for _, r := range s.run(t, flags, true) {
				if r.Fails() {
					want[flags][fmt.Sprintf("%s: %s: %s: %s", r.Pos, r.Verdict, r.Name(), r.Claim)] = true
				}
			}
		}
	}
	for _, flags := range slices.Sorted(maps.Keys(packages)) {
		before := cacheEntries()
		got := goVet(t, append(strings.Fields(strings.Replace(flags, "-all", "-loops", 1)), packages[flags]...))
		for _, line := range slices.Sorted(maps.Keys(want[flags])) {
			if !got[line] {
				t.Errorf("only fairprove says %s", line)
			}
		}
		for _, line := range slices.Sorted(maps.Keys(got)) {
			if !want[flags][line] {
				t.Errorf("only fairvet says %s", line)
			}
		}
		t.Logf("with flags %q, %d packages have %d failing claims; fairvet added %d entries to the cache", flags, len(packages[flags]), len(got), cacheEntries()-before)
	}
}

func cacheEntries() int {
	entries, _ := filepath.Glob(filepath.Join(cacheDir, "*", "*"))
	return len(entries)
}

// goVet returns the position and first line of each diagnostic but the warnings.
func goVet(t *testing.T, args []string) map[string]bool {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "go", append([]string{"vet", "-json", "-vettool=" + self}, args...)...)
	cmd.Env = append(os.Environ(), vetCacheVariable+"="+cacheDir)
	cmd.Stderr = t.Output()
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go vet: %v", err)
	}
	lines := map[string]bool{}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var byPackage map[string]struct{ Fairprove json.RawMessage }
		if err := decoder.Decode(&byPackage); err != nil {
			t.Fatal(err)
		}
		for path, found := range byPackage {
			var diagnostics []struct{ Posn, Message string }
			if json.Unmarshal(found.Fairprove, &diagnostics) != nil {
				t.Errorf("fairvet fails on %s: %s", path, found.Fairprove)
			}
			for _, d := range diagnostics {
				if first, _, _ := strings.Cut(d.Message, "\n"); !strings.HasPrefix(first, "warning: ") {
					lines[d.Posn+": "+first] = true
				}
			}
		}
	}
	return lines
}
