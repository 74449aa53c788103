package library

import (
	"fmt"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

const probesPath = "github.com/fairprove/fairprove/internal/extract/library/testdata/probes"

// A probe is a function that is run twice: compiled, and on symbolic arguments under the contracts.
type probe struct {
	real reflect.Value
	name string
	// exact says that on short ASCII input the contracts leave just the real outcome.
	exact bool
	// twin, if set, is a row of an internal package that stands in for the function itself.
	twin string
}

func newProbe(f any, exact bool, twin string) probe {
	real := reflect.ValueOf(f)
	return probe{real, runtime.FuncForPC(real.Pointer()).Name(), exact, twin}
}

// takesAnyInt reports whether p comes back soon from the largest integers. A precision or a delay would be honoured.
func (p probe) takesAnyInt() bool {
	return functions[p.name] != nil && !strings.HasSuffix(p.name, "Float")
}

// caller writes a function that calls p, and hands its results and arguments to another that the test watches.
func (p probe) caller(n int) (source, imported string) {
	var params, args, results, observed []string
	for i := range p.real.Type().NumIn() {
		args = append(args, fmt.Sprint("a", i))
		params = append(params, fmt.Sprint("a", i, " ", p.real.Type().In(i)))
	}
	for i := range p.real.Type().NumOut() {
		results = append(results, fmt.Sprint("r", i))
		observed = append(observed, fmt.Sprint("r", i, " ", p.real.Type().Out(i)))
	}
	dot := strings.LastIndexByte(p.name, '.')
	imported = strings.Replace(p.name[:dot], probesPath, "subject/probes", 1)
	called := fmt.Sprintf("%s%s(%s)", filepath.Base(imported), p.name[dot:], strings.Join(args, ", "))
	if len(results) > 0 {
		called = strings.Join(results, ", ") + " := " + called
	}
	for i, result := range results {
		switch p.real.Type().Out(i) {
		case reflect.TypeFor[[]byte]():
			called += fmt.Sprintf("; if len(%s) > 0 { %[1]s[0]++ }", result)
		case reflect.TypeFor[[][]byte]():
			called += fmt.Sprintf("; if len(%s) > 0 && len(%[1]s[0]) > 0 { %[1]s[0][0]++ }", result)
		}
	}
	return fmt.Sprintf("func call%d(%s) { %s; observe%d(%s); for {} }\nfunc observe%d(%s) {}\n", n, strings.Join(params, ", "), called,
		n, strings.Join(slices.Concat(results, args), ", "), n, strings.Join(slices.Concat(observed, params), ", ")), imported
}

// scribble changes the bytes among the results as the caller of a probe does. That shows which arguments share them.
func scribble(results []reflect.Value) {
	for _, result := range results {
		if lists, ok := result.Interface().([][]byte); ok && len(lists) > 0 {
			result = reflect.ValueOf(lists[0])
		}
		if bytes, ok := result.Interface().([]byte); ok && len(bytes) > 0 {
			bytes[0]++
		}
	}
}

// load returns a program with a caller for each probe.
func load(t *testing.T, probes []probe) (*program.Program, map[string]*ssa.Function) {
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "probes"), os.DirFS("testdata/probes")); err != nil {
		t.Fatal(err)
	}
	var callers, header strings.Builder
	imports := []string{"io"}
	for n, p := range probes {
		source, imported := p.caller(n)
		callers.WriteString(source)
		imports = append(imports, imported)
	}
	slices.Sort(imports)
	for _, path := range slices.Compact(imports) {
		fmt.Fprintf(&header, "import %q\n", path)
	}
	for name, contents := range map[string]string{"go.mod": "module subject\n\ngo 1.25\n", "callers.go": "package subject\n" + header.String() + callers.String()} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	p, err := program.Load(t.Context(), program.Config{Dir: dir, Patterns: []string{"."}})
	if err != nil {
		t.Fatal(err)
	}
	roots := map[string]*ssa.Function{}
	for _, f := range p.Funcs {
		roots[f.Name] = f.SSA
	}
	return p, roots
}

// A recorder is the table, noting which rows are applied.
type recorder struct {
	applied map[*exec.Contract]bool
	probe   probe
	panics  bool // the probe has applied a row that says that it panics
}

func (r *recorder) note(contract *exec.Contract) *exec.Contract {
	if contract == nil {
		return nil
	}
	return &exec.Contract{Contract: contract.Contract, Apply: func(c *exec.Call) exec.Value {
		r.applied[contract], r.panics = true, r.panics || contract.Panics
		return contract.Apply(c)
	}}
}

func (r *recorder) Function(fn *ssa.Function) *exec.Contract { return r.note(Standard{}.Function(fn)) }

func (r *recorder) Method(method *types.Func) *exec.Contract {
	return r.note(Standard{}.Method(method))
}

// A model is the outcomes of one probe under the contracts.
type model struct {
	*exec.Machine
	recorder *recorder
	entry    *exec.State
	args     []exec.Value
	outcomes []*exec.Call
	facts    *term.Term
	// comparesCapacity is off where a contract is held to be exact: none is about capacity.
	comparesCapacity bool
}

// Call takes note of what a probe gave, and follows the probes' own code at any effort.
func (m *model) Call(c *exec.Call) bool {
	switch twin := m.recorder.probe.twin; {
	case c.Callee == nil:
		return false
	case strings.HasPrefix(c.Callee.Name(), "observe"):
		seen := *c
		seen.State = c.Clone()
		m.outcomes = append(m.outcomes, &seen)
		c.Abandon()
	case twin != "" && len(c.Stack) == 1:
		c.Return(m.recorder.note(functions[twin]).Apply(c))
	case flow.PackagePath(c.Callee) == "subject/probes" && c.Flows.Of(c.Callee) != nil:
		c.Enter()
	default:
		return false
	}
	return true
}

func (*model) Hides(*exec.State, exec.Value, types.Type) {}

func (*model) Sees(*effects.Summary) bool { return false }

func (m *model) Instruction(s *exec.State, _ ssa.Instruction) { s.GiveUp("probes use no channels") }

func newModel(t *testing.T, w *exec.World, r *recorder, opts exec.Options) *model {
	opts.Promises = func(*ssa.Function) []ts.Promise { return nil }
	m := &model{Machine: exec.New(t.Context(), w, opts.Root.Name(), opts), recorder: r}
	m.Hooks = m
	w.Program.Build(opts.Root)
	for {
		m.BeginPass()
		m.outcomes = nil
		m.entry, m.args = m.EnterRoot()
		step, err := m.Run("probe", m.entry)
		if err != nil {
			t.Fatal(err)
		}
		for _, stop := range step.Stops {
			if stop.Kind == exec.AtLoop || stop.Kind == exec.Unmodelled {
				t.Fatalf("the probe stops early, at %v: %s", m.Position(stop.Pos), stop.Detail)
			}
		}
		if !m.Learned() {
			m.facts = m.Terms.And(step.Known(m.Terms.True), step.Allowed(m.Terms.True))
			return m
		}
	}
}

// room keeps the arguments of a probe apart in memory.
const room = 1000

// bind returns the condition that the arguments are the given values, and what it says of variables.
func (m *model) bind(args []reflect.Value) (*term.Term, term.Subst) {
	tb, bound, values := m.Terms, m.Terms.True, term.Subst{}
	for i, arg := range args {
		bound = tb.And(bound, m.is(m.entry, m.args[i], arg, int64(i+1)*room))
	}
	for _, c := range bound.Conjuncts() {
		if vars := c.Vars(); c.Op == term.OpEq && len(vars) == 1 && vars[0].Sort == term.Int {
			if l := c.Args[0].Linear(); l.Atoms[0] == vars[0] {
				values[vars[0]] = tb.Neg(tb.Scale(l.Coefs[0], tb.Big(l.Const)))
			}
		}
	}
	return bound, values
}

// is returns the condition that v stands for real. If place is not zero, it also says where v lies.
func (m *model) is(s *exec.State, v exec.Value, real reflect.Value, place int64) *term.Term {
	tb := m.Terms
	at := func(address *term.Term) *term.Term { return tb.Or(tb.Bool(place == 0), tb.Eq(address, tb.Int(place))) }
	switch real.Kind() {
	case reflect.Bool:
		return tb.Eq(v[0], tb.Bool(real.Bool()))
	case reflect.Float32, reflect.Float64:
		return tb.Eq(v[0], tb.Int(exec.FloatCode(real.Float(), real.Type().Bits())))
	case reflect.String:
		same := tb.And(tb.Eq(v[2], tb.Int(int64(real.Len()))), at(v[1]))
		for i := range min(real.Len(), longestCompared) {
			same = tb.And(same, tb.Eq(s.ByteAt(exec.AsText(v), tb.Int(int64(i))), tb.Int(int64(real.String()[i]))))
		}
		return same
	case reflect.Slice:
		isNil := tb.Eq(tb.Add(v[1], v[2], v[3]), tb.Zero)
		if real.IsNil() {
			return isNil
		}
		same := tb.And(tb.Not(isNil), tb.Eq(v[2], tb.Int(int64(real.Len()))), at(v[1]))
		if place != 0 || m.comparesCapacity {
			same = tb.And(same, tb.Eq(v[3], tb.Int(int64(real.Cap()-real.Len()))))
		}
		for i := range min(real.Len(), longestCompared) {
			element := s.Element(exec.AsSlice(v), tb.Int(int64(i)), goType(real.Type().Elem()))
			same = tb.And(same, m.is(s, element, real.Index(i), (place*room+int64(i)*room/10)*min(place, 1)))
		}
		return same
	case reflect.Interface:
		if real.Type() != reflect.TypeFor[error]() || real.IsNil() {
			return tb.Eq(tb.Eq(v[0], tb.Zero), tb.Bool(real.IsNil()))
		}
		same := tb.Ne(v[0], tb.Zero)
		for i, name := range []string{"io.EOF", "io.ErrUnexpectedEOF"} {
			sentinel := []error{io.EOF, io.ErrUnexpectedEOF}[i]
			same = tb.And(same, tb.Eq(call{Table: tb}.same(v, m.Sentinel(name)), tb.Bool(real.Interface() == sentinel)))
		}
		return same
	}
	return tb.Eq(v[0], tb.Big(integer(real)))
}

const longestCompared = 24

// gives returns the condition that the probe returns with the given results and arguments.
func (m *model) gives(observed []reflect.Value) *term.Term {
	tb := m.Terms
	cond := tb.False
	m.Timeless("outcome", func() {
		for _, outcome := range m.outcomes {
			here := outcome.Path
			for i, real := range observed {
				here = tb.And(here, m.is(outcome.State, outcome.Args[i], real, 0))
			}
			cond = tb.Or(cond, here)
		}
	})
	return cond
}
