package concurrent_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/extract/program"
)

// shared declares what the goroutines of a generated function have in common.
const shared = `
	a, b := make(chan int), make(chan int, %d)
	var none chan int
	var mu sync.Mutex
	var rw sync.RWMutex
	var wg sync.WaitGroup
	var once sync.Once
	var flag atomic.Bool
	var count atomic.Int32
	marked := false
	cond := sync.NewCond(&mu)
	ctx, cancel := context.WithCancel(context.Background())
	child, stop := context.WithCancel(ctx)
	_, _, _, _, _, _, _, _, _, _, _, _, _ = &marked, a, b, none, &rw, &wg, &once, &flag, &count, cond, cancel, child, stop
`

// In a statement, @ is an event, $ a further statement, and ? a channel.
var families = [][]string{
	{
		"? <- 1", "? <- 2", "if v, ok := <-?; !ok {\n@\n} else if v == 1 {\n@\n}", "<-?", "close(?)",
		"select {\ncase ? <- 1:\n@\ncase <-?:\n@\n}", "select {\ncase <-?:\n@\ndefault:\n}", "select {\ncase ? <- 2:\n@\ndefault:\n@\n}",
		"select {\ncase <-none:\n@\ncase <-?:\n$\n}", "for range ? {\n@\nbreak\n}", "if len(b) == 1 {\n@\n}",
	},
	{
		"mu.Lock()\n$\nmu.Unlock()", "rw.RLock()\n$\nrw.RUnlock()", "rw.Lock()\n$\nrw.Unlock()", "@",
		"mu.Lock()\nmarked = true\nmu.Unlock()", "if mu.TryLock() {\n@\nmu.Unlock()\n}", "if rw.TryRLock() {\n@\nrw.RUnlock()\n}", "if rw.TryLock() {\n@\nrw.Unlock()\n}",
	},
	{
		"mu.Lock()\ncond.Wait()\n@\nmu.Unlock()", "cond.Signal()", "cond.Broadcast()", "mu.Lock()\ncond.Signal()\n@\nmu.Unlock()",
		"once.Do(func() {\n$\n@\n})", "wg.Wait()\n@",
	},
	{
		"flag.Store(true)", "if flag.Load() {\n@\n}", "if flag.CompareAndSwap(false, true) {\n@\n}", "if flag.Swap(false) {\n$\n}",
		"if count.Add(1) == 2 {\n@\n}", "if count.Or(2) == 1 {\n@\n}",
	},
	{
		"cancel()", "stop()", "<-child.Done()\n@", "if child.Err() == context.Canceled {\n@\n}", "if ctx.Err() != nil {\n@\n}",
		"select {\ncase <-ctx.Done():\n@\ncase <-?:\n@\n}",
		"if stop := context.AfterFunc(ctx, func() {\n@\n}); stop() {\n@\n}",
		"if ctx.Err() != nil && child.Err() == nil {\n@\n}", "context.AfterFunc(child, func() {\nmu.Lock()\nmarked = true\nmu.Unlock()\n})",
		"{\ntimed, end := context.WithTimeout(ctx, tick)\n<-timed.Done()\nend()\nif timed.Err() == context.DeadlineExceeded {\n@\n}\n}",
	},
	{
		"select {\ncase <-time.After(tick):\n@\ncase <-?:\n@\n}",
		"{\nt := time.NewTimer(tick)\n$\nif t.Stop() {\n@\n} else {\n@\n}\nselect {\ncase <-t.C:\n@\ndefault:\n}\n}",
		"{\nt := time.NewTimer(tick)\n<-t.C\nif !t.Reset(tick) {\n@\n}\n<-t.C\n}",
		"{\nt := time.NewTicker(tick)\n<-t.C\n<-t.C\nt.Stop()\nselect {\ncase <-t.C:\n@\ndefault:\n}\n}",
		"{\nt := time.AfterFunc(tick, func() {\n@\n})\ntime.Sleep(tick)\nif t.Stop() {\n@\n}\n}",
	},
}

// A style says what kind of function is generated.
type style struct {
	endless bool // goroutines may repeat their statements for ever
	copies  int  // of the first goroutine, if more than one
}

type generator struct {
	*rand.Rand
	statements []string
	events     int
}

func (g *generator) statement(depth int) string {
	text := g.statements[g.IntN(len(g.statements))]
	for depth == 0 && strings.Contains(text, "$") {
		text = g.statements[g.IntN(len(g.statements))]
	}
	var out strings.Builder
	for _, r := range text {
		switch r {
		case '$':
			out.WriteString(g.statement(depth - 1))
		case '?':
			out.WriteByte("ab"[g.IntN(2)])
		case '@':
			fmt.Fprintf(&out, "@%d", g.events)
			g.events++
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

// generate returns the body of a function, in which @N stands for an event, and the number of events.
// A goroutine is written between <go and go>.
func generate(seed int, st style) (body string, events int) {
	g := &generator{Rand: rand.New(rand.NewPCG(uint64(seed), 7)), events: 1}
	g.statements = append(g.statements, families[seed%len(families)]...)
	g.statements = append(g.statements, families[g.IntN(len(families))]...)
	body = fmt.Sprintf(shared, 1+g.IntN(2)) + fmt.Sprintf("wg.Add(%d)\n", max(st.copies, 1))
	goroutines := 2 + g.IntN(2)
	if st.copies > 1 {
		goroutines = 2
	}
	for i := range goroutines {
		var own string
		for range 1 + g.IntN(2) {
			own += g.statement(1) + "\n"
		}
		if st.endless && g.IntN(2) == 0 {
			own = "for {\n" + own + "if flag.Load() {\nbreak\n}\n}\n"
		} else if st.endless && g.IntN(2) == 0 {
			own += "flag.Store(true)\n"
		}
		if own = "defer func() {\nif recover() != nil {\n@0\n}\n}()\n" + own; i == 0 {
			own = "defer wg.Done()\n" + own
		}
		switch {
		case i == goroutines-1:
			body += "func() {\n" + own + "}()\n"
		case i == 0 && st.copies > 1:
			body += fmt.Sprintf("for range %d {\n<go\n%sgo>\n}\n", st.copies, own)
		default:
			body += "<go\n" + own + "go>\n"
		}
	}
	return body, g.events
}

var eventMark = regexp.MustCompile(`@(\d+)`)

const imports = `
import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

const tick = 50 * time.Microsecond
`

func writeModule(t testing.TB, files map[string]string) string {
	dir := t.TempDir()
	files["go.mod"] = "module generated\n\ngo 1.26\n"
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func load(t testing.TB, source string) *program.Program {
	p, err := program.Load(t.Context(), program.Config{Dir: writeModule(t, map[string]string{"p.go": source}), Patterns: []string{"."}})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// The starts of a program with today's timers, and of one with those before Go 1.23.
const (
	newTimers = "package main\n"
	oldTimers = "//go:debug asynctimerchan=1\n" + newTimers
)

// loadBodies loads one function for each body, with its events as directives.
func loadBodies(t testing.TB, header string, bodies []string) *program.Program {
	source := header + imports
	for i, body := range bodies {
		body = strings.NewReplacer("<go", "go func() {", "go>", "}()").Replace(eventMark.ReplaceAllString(body, "//fair:event e$1"))
		source += fmt.Sprintf("\n//fair:noleaks\nfunc F%d() {%s}\n", i, body)
	}
	return load(t, source)
}
