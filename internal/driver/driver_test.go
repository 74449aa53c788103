package driver

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/verify"
)

func sourcesOf(text string) *program.Sources {
	src := &program.Source{ID: "p", Path: "p", Main: true, Files: []program.File{{Name: "p.go", Text: []byte("package p\n" + text)}}}
	return &program.Sources{Roots: []*program.Source{src}, Sizes: types.SizesFor("gc", "amd64")}
}

// proved returns the functions of text that were checked, and fails unless all their claims are proved.
func proved(tb testing.TB, cfg Config, text string) (names []string) {
	cfg.Infer, cfg.Timeout = true, 5*time.Minute
	err := Run(tb.Context(), cfg, sourcesOf(text), Listener{Result: func(r *report.Result) error {
		if names = append(names, r.Func); r.Verdict != report.Proved {
			return fmt.Errorf("%s is %s: %s", r.Func, r.Verdict, r.Reason)
		}
		return nil
	}})
	if err != nil {
		tb.Fatal(err)
	}
	return names
}

// repeat joins n copies of text, with each # replaced by the number of the copy.
func repeat(n int, text string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(strings.ReplaceAll(text, "#", fmt.Sprint(i)) + "\n")
	}
	return b.String()
}

func TestShardsPartitionTheClaims(t *testing.T) {
	text := repeat(30, "//fair:terminates\nfunc F#() {}")
	var joined []string
	for i := range 3 {
		part := proved(t, Config{Shard: Shard{i + 1, 3}}, text)
		if len(part) < 3 {
			t.Errorf("shard %d has only %v", i+1, part)
		}
		joined = append(joined, part...)
	}
	whole := proved(t, Config{}, text)
	if slices.Sort(joined); !slices.Equal(joined, slices.Sorted(slices.Values(whole))) || len(whole) != 30 {
		t.Errorf("the shards hold %v, and the whole %v", joined, whole)
	}
}

func TestAPanicCostsOneVerdict(t *testing.T) {
	p, err := program.Check(t.Context(), sourcesOf(repeat(2, "//fair:terminates\nfunc F#() {}")))
	if err != nil {
		t.Fatal(err)
	}
	r := &run{store: &store{}, verifier: verify.New(p, verify.Options{})}
	broken, sound := r.verifier.Claims(p.Funcs[0], false, time.Minute)[0], r.verifier.Claims(p.Funcs[1], false, time.Minute)[0]
	broken.Written = nil
	w := &worker{run: r, session: solver.NewSession("")}
	defer w.session.Close()
	if got := w.try(t.Context(), broken).result; got.Verdict != report.Unknown || !got.Transient || !strings.Contains(got.Advice, "report it") {
		t.Errorf("after a panic: %+v", got)
	}
	if got := w.try(t.Context(), sound).result; got.Verdict != report.Proved {
		t.Errorf("the next claim: %+v", got)
	}
}

// BenchmarkScale shows how time and memory grow at ten times the size. The time
// includes the solver's; B/op is what fairprove itself allocates.
func BenchmarkScale(b *testing.B) {
	const loop = "for i := 0; i < len(s); i++ {\nif s[i] > # { sum += s[i] }\n}"
	for _, shape := range []struct {
		name  string
		usual int
		text  func(n int) string
	}{
		{"functions", 200, func(n int) string { return repeat(n, "func F#(s []int) (sum int) {\n"+loop+"\nreturn\n}") }},
		{"loops", 10, func(n int) string { return "func F(s []int) (sum int) {\n" + repeat(n, loop) + "return\n}" }},
		{"branches", 20, func(n int) string {
			return "func F(s []int) (sum int) {\nfor i := 0; i < len(s); i++ {\n" + repeat(n, "if i < len(s) && s[i] == # { i++; sum++ }") + "}\nreturn\n}"
		}},
	} {
		for _, n := range []int{shape.usual, 10 * shape.usual} {
			b.Run(fmt.Sprintf("%s=%d", shape.name, n), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					proved(b, Config{All: true, Jobs: 1}, shape.text(n))
				}
			})
		}
	}
}
