package repro

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A partner is what the environment does with one channel: on the stem, and on each round.
type partner struct {
	address     *term.Term
	stem, round []answer
	started     bool
}

func (f *file) noteAct(a answer, round int) {
	switch a.origin.Answer.Act {
	case exec.Fires:
		f.timers = true
		return
	case exec.Signals:
		f.refuse("it needs a signal, or an answer from another machine or process")
		return
	case exec.Tests:
		f.refuse("only go test can run its subtests and cleanups")
		return
	case exec.Withholds:
		f.refuse("it needs a call into the environment that never returns")
		return
	}
	address := a.origin.Answer.Channel
	i := slices.IndexFunc(f.partners, func(p *partner) bool { return p.address == address })
	if i < 0 {
		i, f.partners = len(f.partners), append(f.partners, &partner{address: address})
	}
	if p := f.partners[i]; round < 0 {
		p.stem = append(p.stem, a)
	} else if round == 0 {
		p.round = append(p.round, a)
	}
}

// start returns the partner whose channel matches, or nil.
func (f *file) start(matches func(address *term.Term) bool) *partner {
	for _, p := range f.partners {
		if matches(p.address) {
			p.started = true
			return p
		}
	}
	return nil
}

func closes(a answer) bool { return a.origin.Answer.Act == exec.Closes }

func (b builder) channel(v exec.Value, t *types.Chan) string {
	if b.isZero(v[1]) {
		return ""
	}
	return b.shared(fmt.Sprint("channel ", v[1].ID, t.Elem()), "channel", func(name string) {
		p := b.start(func(address *term.Term) bool { return address == v[1] })
		if p == nil {
			p = &partner{}
		}
		acts := func(answers []answer) (lines []string) {
			for _, a := range answers {
				if mark := a.origin.Answer; mark.Act == exec.Accepts {
					lines = append(lines, "<-"+name)
				} else if mark.Act == exec.Delivers {
					b.with(a.origin.State, a.moment.Value, func(b builder) {
						lines = append(lines, name+" <- "+b.orZero(b.value(mark.Value, t.Elem()), t.Elem()))
					})
				}
			}
			return lines
		}
		lines := acts(p.stem)
		// What is delivered after the close was in the buffer.
		closing := slices.IndexFunc(p.stem, closes)
		room := ""
		if closing >= 0 {
			if lines = append(lines, "close("+name+")"); closing+1 < len(p.stem) {
				room = fmt.Sprint(", ", len(p.stem)-closing-1)
			}
		} else if len(p.round) > 0 {
			lines = append(lines, "for {\n"+strings.Join(acts(p.round), "\n")+"\n}")
		}
		b.statement("%s := make(chan %s%s)", name, b.typeName(t.Elem()), room)
		if closing == 0 && b.closesLate(p) {
			b.body = append(b.body, lines[:len(lines)-1]...)
			b.statement("%s(func() { close(%s) })", b.soon(), name)
		} else if closing == 0 {
			b.body = append(b.body, lines...)
		} else if len(lines) > 0 {
			b.helpers = true
			b.statement("go func() {\ndefer func() { _ = recover() }() // the function may close it\n%s\n}()", strings.Join(lines, "\n"))
		}
	})
}

// closesLate reports whether the run may go otherwise if p closes its channel before the call.
func (f *file) closesLate(p *partner) bool {
	watched := slices.ContainsFunc(f.run.System.Atoms, func(atom string) bool { return strings.HasPrefix(atom, "closed(") })
	return len(f.partners) > 1 || watched && p.stem[0].moment.From != f.run.System.Start
}

// context returns one that ends if the run has it so. The model does not say when or why, so attempts differ in that.
func (b builder) context(v exec.Value) string {
	return b.shared(fmt.Sprint("context ", v[2].ID), "ctx", func(name string) {
		if b.start(func(done *term.Term) bool { return done.Op == term.OpSelect && done.Args[1] == v[2] }) == nil {
			b.statement("%s := %s.Background()", name, b.use("context"))
			return
		}
		cancel, soon, context := b.local("cancel"), b.soon(), b.use("context")
		b.statement("%s, %s := %[3]s.WithCancel(%[3]s.Background())", name, cancel, context)
		b.statement("if %s/8%%2 == 1 && %[1]s < %d {\n%s, %s = %s.WithTimeout(%[3]s, %[6]s)\n%[7]s.AfterFunc(100*%[7]s.Millisecond, %[4]s)\n} else {\n%[8]s(%[4]s)\n}",
			b.attempt(), slowAttempts, name, cancel, context, b.delay(), b.use("time"), soon)
	})
}
