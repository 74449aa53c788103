// Package callbacks reaches code of its own that hangs, through each kind of library call and stored value.
//
// flags: -all
package callbacks

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"container/heap"
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"go/ast"
	"io"
	"log"
	"log/slog"
	"maps"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"sort"
	"strings"
	"sync"
	"text/template"
)

func spin() {
	for {
	}
}

type S struct{ f func() }

func NewS() *S { return &S{f: spin} }

// want: refuted
//
//fair:terminates
func (s *S) PrivateField() { s.f() }

var pool = sync.Pool{New: func() any { spin(); return nil }}

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Pool() { pool.Get() }

// want: refuted
//
//fair:terminates
func OnceFunc() { sync.OnceFunc(spin)() }

var once = sync.OnceValue(func() int { spin(); return 1 })

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func OnceValue() int { return once() }

type M struct{}

func (M) MarshalJSON() ([]byte, error) {
	for {
	}
}
func (M) MarshalXML(*xml.Encoder, xml.StartElement) error {
	for {
	}
}
func (M) LogValue() slog.Value {
	for {
	}
}
func (M) Hello() string {
	for {
	}
}

type Outer struct{ In []M }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Nested() { json.Marshal(Outer{In: []M{{}}}) }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func XML() { xml.Marshal(Outer{In: []M{{}}}) }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Slog() { slog.Info("x", "k", M{}) }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func SlogAny() { slog.Info("x", slog.Any("k", M{})) }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Template() { template.Must(template.New("").Parse("{{.Hello}}")).Execute(io.Discard, M{}) }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Reflect() { reflect.ValueOf(M{}).MethodByName("Hello").Call(nil) }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func ReflectFunc() { reflect.ValueOf(spin).Call(nil) }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Grow(f *ast.BlockStmt) {
	ast.Inspect(f, func(n ast.Node) bool {
		if b, ok := n.(*ast.BlockStmt); ok {
			b.List = append(b.List, &ast.BlockStmt{})
		}
		return true
	})
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) { return len(p), nil }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Copy() { io.Copy(io.Discard, zeros{}) }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func ReadString() { bufio.NewReader(zeros{}).ReadString('\n') }

type stuck struct{}

func (stuck) Read([]byte) (int, error) {
	for {
	}
}
func (stuck) Write([]byte) (int, error) {
	for {
	}
}
func (stuck) Set(string) error {
	for {
	}
}
func (stuck) String() string { return "" }

// want: refuted
//
//fair:terminates
func Gzip() { w := gzip.NewWriter(stuck{}); w.Write(nil); w.Close() }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func SetOutput() { log.SetOutput(stuck{}); log.Print("x") }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Handler() { slog.New(slog.NewTextHandler(stuck{}, nil)).Info("x") }

// want: refuted
//
//fair:terminates
func Replace() {
	slog.New(slog.NewTextHandler(io.Discard, &slog.HandlerOptions{ReplaceAttr: func([]string, slog.Attr) slog.Attr {
		for {
		}
	}})).Info("x")
}

// want: refuted
//
//fair:terminates
func Flag() { fs := flag.NewFlagSet("", 0); fs.Var(stuck{}, "x", ""); fs.Parse([]string{"-x=1"}) }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func MultiWriter() { fmt.Fprint(io.MultiWriter(os.Stdout, stuck{}), "x") }

// want: refuted
//
//fair:terminates
func Exec() { exec.Command("sleep", "inf").Run() }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func ContextValue() { context.WithValue(context.Background(), 1, spin).Value(1).(func())() }

type e struct{}

func (e) Error() string {
	for {
	}
}

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Join() string { return errors.Join(e{}, io.EOF).Error() }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Errorf() error { return fmt.Errorf("%w", e{}) }

func mk() error { return e{} }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func PrintErr() { fmt.Println(mk()) }

func nat(yield func(int) bool) {
	for yield(1) {
	}
}
func nat2(yield func(int, int) bool) {
	for yield(1, 1) {
	}
}

// want: refuted
//
//fair:terminates
func Collect() { _ = slices.Collect(nat) }

// want: refuted
//
//fair:terminates
func MapsCollect() { _ = maps.Collect(nat2) }

// want: refuted
//
//fair:terminates
func Sorted() { _ = slices.Sorted(nat) }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Map() { var m sync.Map; m.Store(1, spin); v, _ := m.Load(1); v.(func())() }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Sort(x []int) { sort.Slice(x, func(i, j int) bool { spin(); return true }) }

// want: refuted
//
//fair:terminates
func StringsMap(s string) {
	strings.Map(func(r rune) rune {
		for {
		}
	}, s)
}

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func ReadFrom() { new(bytes.Buffer).ReadFrom(zeros{}) }

type h struct{}

func (h) Len() int { return 5 }
func (h) Less(i, j int) bool {
	for {
	}
}
func (h) Swap(i, j int) {}
func (h) Push(any)      {}
func (h) Pop() any      { return nil }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Heap() { heap.Init(h{}) }

var registry []func()

func Register(f func()) { registry = append(registry, f) }
func init()             { Register(spin) }

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Registry() {
	for _, f := range registry {
		f()
	}
}

// want: refuted
//
//fair:terminates
func Chan() { c := make(chan func(), 1); c <- spin; (<-c)() }

type G struct{ Next []*G }

// want: refuted
//
//fair:finite seen
//fair:terminates
func ClearsMarks(g *G, seen map[*G]bool, down bool) {
	if down {
		clear(seen)
		return
	}
	if seen[g] {
		return
	}
	seen[g] = true
	ClearsMarks(g, seen, true)
	for _, n := range g.Next {
		ClearsMarks(n, seen, false)
	}
}

//fair:trusted it is
func tick() {
	//fair:event tick
}

// want: proved
// open: the call that leads there is not followed
//
//fair:prove F tick
func Trusted() { tick() }

type cw struct{ n *int }

func (c cw) Write(p []byte) (int, error) { *c.n = 0; return len(p), nil }
func emit(w io.Writer)                   { json.NewEncoder(w).Encode(1) }

// want: refuted
// open: the call that leads there is not followed
func LoopsEncode() {
	n := 0
	w := bufio.NewWriterSize(cw{&n}, 1)
	for ; n < 10; n++ {
		emit(w)
	}
}

var g int

type gs struct{}

func (gs) String() string { g = 0; return "" }

// want: refuted
// open: the call that leads there is not followed
func LoopsGlobal() {
	xs := map[string]any{"a": []any{gs{}}}
	for g = 0; g < 10; g++ {
		log.Println(xs)
	}
}

// want: refuted
// open: the call that leads there is not followed
//
//fair:terminates
func Builder() { var b strings.Builder; fmt.Fprintf(&b, "%v", struct{ E error }{e{}}) }

// want: proved
//
//fair:terminates
func JSON(v map[string]int) { json.Marshal(v); fmt.Println(v); log.Printf("%d", len(v)) }

type name []string

func (n name) String() (s string) {
	for _, x := range n {
		s += x
	}
	return
}

// want: proved
//
//fair:terminates
func String(n name) { fmt.Println(n) }

// NeverCalled hands over a function that hangs, and no rune to call it on.
//
// want: proved
// open: a literal's loops are checked whether or not it is called
func NeverCalled() string {
	return strings.Map(func(rune) rune {
		for {
		}
	}, "")
}
