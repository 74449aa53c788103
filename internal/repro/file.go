package repro

import (
	"fmt"
	"go/types"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/prove/trace"
)

// A file is a test that is being written. All that it declares has its name
// as a suffix, so that any number of them can stand in one package.
type file struct {
	pkg  *types.Package
	name string
	run  *trace.Replay
	err  error // the first reason why the run cannot be replayed

	imports map[string]string // by path
	taken   map[string]bool   // names
	body    []string          // statements that build the inputs and make the call
	decls   []string

	heap
	readFailure    *answer // what every read from a bufio.Reader gives, or nil
	scripts        []*script
	partners       []*partner
	helpers        bool   // some partner is a goroutine
	counter        string // see [file.attempt]
	goroutines     bool   // the function starts some
	timers         bool   // one fires in the run
	outlastsTimers bool   // see [file.pause]
}

func newFile(pkg *types.Package, name string, run *trace.Replay) *file {
	f := &file{pkg: pkg, name: name, run: run, imports: map[string]string{}, taken: map[string]bool{}}
	f.heap.init()
	return f
}

func (f *file) refuse(format string, args ...any) {
	if f.err == nil {
		f.err = fmt.Errorf(format, args...)
	}
}

func (f *file) statement(format string, args ...any) {
	f.body = append(f.body, fmt.Sprintf(format, args...))
}

// local returns a name like base that hides nothing.
func (f *file) local(base string) string {
	name := base
	for n := 2; f.taken[name] || f.pkg.Scope().Lookup(name) != nil || types.Universe.Lookup(name) != nil; n++ {
		name = fmt.Sprint(base, n)
	}
	f.taken[name] = true
	return name
}

// use imports a package, and returns the name that it has in the file.
func (f *file) use(importPath string) string {
	if f.imports[importPath] == "" {
		f.imports[importPath] = f.local(notInName.ReplaceAllString(path.Base(importPath), ""))
	}
	return f.imports[importPath]
}

// visible reports whether the file can name an object.
func (f *file) visible(object types.Object) bool {
	if object.Pkg() == nil || object.Pkg() == f.pkg {
		return true
	}
	parent, _, internal := strings.Cut("/"+object.Pkg().Path()+"/", "/internal/")
	return object.Exported() && (!internal || parent != "" && strings.HasPrefix("/"+f.pkg.Path()+"/", parent+"/"))
}

func (f *file) object(object types.Object) string {
	if !f.visible(object) {
		f.refuse("it needs %s.%s, which the test cannot name", object.Pkg().Name(), object.Name())
	}
	if object.Pkg() == f.pkg {
		return object.Name()
	}
	return f.use(object.Pkg().Path()) + "." + object.Name()
}

func (f *file) typeName(t types.Type) string {
	if hidden := f.hiddenIn(t); hidden != nil {
		f.refuse("it needs a value of the type %s, which the test cannot name", hidden.Name())
	}
	return types.TypeString(t, func(p *types.Package) string {
		if p == f.pkg {
			return ""
		}
		return f.use(p.Path())
	})
}

// hiddenIn returns a part of t that the file cannot name, or nil.
func (f *file) hiddenIn(t types.Type) types.Object {
	var parts []types.Type
	switch t := t.(type) {
	case interface {
		Obj() *types.TypeName
		TypeArgs() *types.TypeList
	}:
		if name := t.Obj(); !f.visible(name) || name.Pkg() != nil && name.Parent() != name.Pkg().Scope() {
			return name
		}
		parts = slices.Collect(t.TypeArgs().Types())
	case *types.Map:
		parts = []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		parts = []types.Type{t.Elem()}
	case *types.Signature:
		for _, v := range slices.Concat(slices.Collect(t.Params().Variables()), slices.Collect(t.Results().Variables())) {
			parts = append(parts, v.Type())
		}
	}
	for _, part := range parts {
		if hidden := f.hiddenIn(part); hidden != nil {
			return hidden
		}
	}
	return nil
}

// harness is the test itself. $name is the file's name, and any other $word a package.
const harness = `
func Test$name(t *$testing.T) {
	const (
		patience = 2 * $time.Second
		memory   = 256 << 20
		child    = "FAIRPROVE_REPRO"
	)
	// A goroutine cannot be stopped, so the call is made in a process of its own.
	if $os.Getenv(child) != t.Name() {
		command := $exec.Command($os.Args[0], "-test.run=^"+t.Name()+"$")
		command.Env = append($os.Environ(), child+"="+t.Name())
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%s", output)
		}
		return
	}
	$before
	returned := make(chan bool, 1)
	go func() {
		defer func() {
			// A panic that the function raises is an end too. A run-time error may be the test's own doing, and proves nothing.
			if crash, ok := recover().($runtime.Error); ok {
				$fmt.Printf("crashed: $func did not get to hang or to end: %v\n", crash)
				$os.Exit(1)
			}
			returned <- true
		}()
		$call
	}()
	for start := $time.Now(); $running; $time.Sleep($time.Millisecond) {
		var stats $runtime.MemStats
		$runtime.ReadMemStats(&stats)
		if used := stats.HeapAlloc + stats.StackInuse; $time.Since(start) > $limit || used > memory {
			$fmt.Printf("timed out: $subject still running after %v, with %d MiB in use\n", $time.Since(start).Round($time.Millisecond), used>>20)
			$os.Exit(1)
		}
	}
}
`

var (
	placeholder  = regexp.MustCompile(`\$[a-z]+`)
	packagePaths = map[string]string{"exec": "os/exec", "atomic": "sync/atomic"}
)

// blanks holds what differs from one harness to the next.
type blanks struct{ name, function, call, before, running, subject, limit string }

// fill returns the harness. use imports a package, and returns its name.
func (b blanks) fill(use func(importPath string) string) string {
	test := strings.NewReplacer("$name", b.name, "$func", b.function, "$call", b.call, "$before", b.before,
		"$running", b.running, "$subject", b.subject, "$limit", b.limit).Replace(harness)
	return placeholder.ReplaceAllStringFunc(test, func(word string) string {
		if importPath, ok := packagePaths[word[1:]]; ok {
			return use(importPath)
		}
		return use(word[1:])
	})
}

func (f *file) text(c Claim, unforced []string) string {
	before, running, subject := "", "len(returned) == 0", c.Func.Name()+" is"
	if c.Goroutines {
		before, subject = "goroutines := $runtime.NumGoroutine()", c.Func.Name()+" or a goroutine of it is"
		running += " || $runtime.NumGoroutine() > goroutines"
	}
	call, param := "run"+f.name+"()", ""
	if f.counter != "" {
		call, param = "run"+f.name+"(n)", f.counter+" int"
	}
	limit := "patience"
	if f.goroutines || f.counter != "" {
		unforced = append(unforced, "the order in which goroutines move")
	} else if f.timers && len(unforced) == 0 {
		unforced = append(unforced, "when a timer fires")
	}
	if len(unforced) > 0 {
		limit = "patience*3/2"
		call = "for start, n := $time.Now(), 0; n < 1000000 && $time.Since(start) < patience/2 && $runtime.NumGoroutine() < 5000; n++ {\n" + call + "\n}"
	}
	if f.outlastsTimers {
		before += fmt.Sprintf("\nvar waited $atomic.Int64\nwaited.Store(int64(%d * $time.Second))", longestPause)
		call = "began := $time.Now()\nrun" + f.name + "(-1)\nwaited.Store(int64($time.Since(began)))\n" + call
		limit += "+$time.Duration(waited.Load())"
	}
	test := blanks{f.name, c.Func.Name(), call, before, running, subject, limit}.fill(f.use)

	var text strings.Builder
	fmt.Fprintf(&text, "// This test was written by fairprove. It fails for as long as this run of %s\n// violates the claim %s.\n", c.Func.Name(), c.Name)
	for _, choice := range unforced {
		fmt.Fprintf(&text, "// It may pass by chance, because it cannot force this: %s.\n", choice)
	}
	fmt.Fprintf(&text, "\npackage %s\n\nimport (\n", f.pkg.Name())
	rest := fmt.Sprintf("func run%s(%s) {\n%s\n}\n%s\n%s", f.name, param, strings.Join(f.body, "\n"), strings.Join(f.decls, "\n"), test)
	for _, importPath := range slices.Sorted(maps.Keys(f.imports)) {
		switch name := f.imports[importPath]; {
		case !regexp.MustCompile(`(^|[^\pL\d_.])` + name + `\.`).MatchString(rest):
		case name == path.Base(importPath) && !strings.Contains(importPath, "."):
			fmt.Fprintf(&text, "%q\n", importPath)
		default:
			fmt.Fprintf(&text, "%s %q\n", name, importPath)
		}
	}
	return text.String() + ")\n\n" + rest
}
