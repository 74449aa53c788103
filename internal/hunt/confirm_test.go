//go:build unix

package hunt

import (
	"strings"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// TestOnlyATrueRepeatIsCertain puts each function straight to the test that refutations rest on, at each of its sites.
func TestOnlyATrueRepeatIsCertain(t *testing.T) {
	p := newPrey(t, "testdata", time.Second, "./certain")
	subject, err := load(t.Context(), p.config.Load, p.sources)
	if err != nil {
		t.Fatal(err)
	}
	s := &session{Config: p.config, dir: t.TempDir(), book: newBook(p.results)}
	if s.plan, err = newPlan(subject, s.book, p.config, false, &Summary{}); err != nil {
		t.Fatal(err)
	}
	if s.binary, err = s.plan.build(t.Context(), s.dir); err != nil {
		t.Fatal(err)
	}
	for name, want := range p.wants {
		entry, got, tried := "example.com/prey/certain."+name, "differs", 0
		patience := time.Minute // a repeat ends the run
		if want == "differs" {
			patience = 50 * time.Millisecond
		}
		for _, target := range s.plan.targets {
			for _, site := range target.Sites {
				if target.Entries[0] != entry {
					continue
				}
				tried++
				f, _, err := s.repeat(t.Context(), wire.Check{Input: wire.Value{Form: wire.Use, Name: entry}, Site: site, Patience: patience})
				switch {
				case err != nil:
					t.Fatal(err)
				case f.certain():
					got = "hang"
				case f.Outcome == wire.Repeats && got != "hang":
					got = "doubt " + f.doubt
				}
			}
		}
		kind, reason, _ := strings.Cut(want, " ")
		if tried == 0 || !strings.HasPrefix(got, kind) || !strings.Contains(got, reason) {
			t.Errorf("%s: got %q at %d sites, want %q", name, got, tried, want)
		}
	}
}
