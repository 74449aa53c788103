package difftest

import (
	_ "embed"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
)

var (
	//go:embed testdata/order.txt
	orderGrammar string
	//go:embed testdata/orderprelude.txt
	orderPrelude string
)

// orderFrame sums up what a statement did, whether or not it panicked.
const orderFrame = `
func F%d() (result int) {
	w := &world{}
	w.reset()
	x, bit, out, xs, array, m := 0, 0, 0, []int{1, 2}, [2]int{3, 4}, map[int]int{0: 1, 1: 2}
	p, g := &array[0], func(n int) int { return n }
	bytes, named, points, lists := map[uint8]int{0: 1, 1: 2}, map[string]int{"ab": 1, "cde": 2}, map[point]int{{0, 1}: 1, {1, 1}: 2}, map[int][]int{}
	text := "ab"
	f := func() int {
		text = "cde"
		xs[0]++
		m[1]++
		array[1]++
		x, bit, xs, p, g = x+1, 1-bit, []int{x + 5, x + 7}, &w.next.n, func(n int) int { return n + 1 }
		return w.step()
	}
	_, _, _, _, _ = f, g, named, lists, text
	defer func() {
		result = number(recover() == nil, out) + 3*x + 5*w.n + 7*w.next.n + 11**p + 13*xs[0] + 17*xs[1] + 19*w.xs[0] + 23*w.xs[1] + 29*array[0] + 31*array[1] +
			37*m[0] + 41*m[1] + 43*w.m[0] + 47*w.m[1] + 53*w.calls + 59*bytes[0] + 61*points[point{0, 1}]
	}()
	%s
	return
}
`

// A sort holds the rules for one kind of expression. The first few have no parts.
type sort struct {
	rules  []string
	leaves int
}

func readSorts() map[string]*sort {
	sorts := map[string]*sort{}
	for _, section := range strings.Split(orderGrammar, "\n== ")[1:] {
		lines := strings.Split(strings.TrimSpace(section), "\n")
		s := &sort{leaves: len(lines) - 1}
		for _, line := range lines[1:] {
			if line == "--" {
				s.leaves = len(s.rules)
			} else {
				s.rules = append(s.rules, line)
			}
		}
		sorts[lines[0]] = s
	}
	return sorts
}

var sortName = regexp.MustCompile(`\$\w+`)

func expand(random *rand.Rand, sorts map[string]*sort, name string, depth int) string {
	s := sorts[name]
	rules := s.rules
	if s.leaves > 0 && depth <= 0 {
		rules = rules[:s.leaves]
	}
	return sortName.ReplaceAllStringFunc(rules[random.IntN(len(rules))], func(part string) string {
		return expand(random, sorts, part[1:], depth-1)
	})
}

// TestOperandOrder claims of each statement that it does what it did when compiled.
func TestOperandOrder(t *testing.T) {
	t.Setenv("GOARCH", *arch)
	sorts, dir := readSorts(), t.TempDir()
	var statements []string
	for seed := *from; uint64(len(statements)) < 2**functions; seed++ {
		statement := expand(rand.New(rand.NewPCG(seed, 2)), sorts, "statement", 3)
		if strings.Contains(statement, "f()") || strings.Contains(statement, "step()") {
			statements = append(statements, statement)
		}
	}
	write := func(results []string) {
		source, calls := orderPrelude, ""
		for i, statement := range statements {
			if results != nil {
				source += "\n//fair:ensures result == " + results[i]
			}
			source, calls = source+fmt.Sprintf(orderFrame, i, statement), calls+fmt.Sprintf("println(F%d())\n", i)
		}
		for name, text := range map[string]string{"go.mod": "module sample\n\ngo 1.26\n", "main.go": source + "func main() {\n" + calls + "}\n"} {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
	write(nil)
	cmd := exec.CommandContext(t.Context(), "go", "run", ".")
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	write(strings.Fields(string(out)))
	sources, err := program.List(t.Context(), program.Config{Dir: dir, Patterns: []string{"."}})
	if err != nil {
		t.Fatal(err)
	}
	counts := map[report.Verdict]int{}
	judge := func(r *report.Result) error {
		var i int
		fmt.Sscanf(r.Func, "F%d", &i)
		if counts[r.Verdict]++; r.Verdict == report.Refuted {
			t.Errorf("the model differs from the compiler on %s", statements[i])
		} else if r.Verdict != report.Proved {
			t.Logf("undecided: %s", statements[i])
		}
		return nil
	}
	if err := driver.Run(t.Context(), driver.Config{Timeout: time.Minute}, sources, driver.Listener{Result: judge}); err != nil {
		t.Fatal(err)
	}
	if t.Log(counts); counts[report.Proved] < len(statements)*3/4 {
		t.Errorf("too few of %d statements are decided", len(statements))
	}
}
