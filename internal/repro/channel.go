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
	return b.shared(fmt.Sprint("channel ", v[1].ID), "channel", func(name string) {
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
		if closing == 0 {
			b.body = append(b.body, lines...)
		} else if len(lines) > 0 {
			b.helpers = true
			b.statement("go func() {\n%s\n}()", strings.Join(lines, "\n"))
		}
	})
}

// context returns one that is cancelled if the run has it so. The model does not say when, so attempts differ in that.
func (b builder) context(v exec.Value) string {
	return b.shared(fmt.Sprint("context ", v[2].ID), "ctx", func(name string) {
		if b.start(func(done *term.Term) bool { return done.Op == term.OpSelect && done.Args[1] == v[2] }) == nil {
			b.statement("%s := %s.Background()", name, b.use("context"))
			return
		}
		cancel := b.local("cancel")
		b.statement("%s, %s := %[3]s.WithCancel(%[3]s.Background())", name, cancel, b.use("context"))
		b.statement("%s.AfterFunc(%[1]s.Duration(%s%%8)*%[1]s.Millisecond, %[3]s)", b.use("time"), b.attempt(), cancel)
		b.statement("if %s%%8 == 0 {\n%s()\n}", b.attempt(), cancel)
	})
}

// attempt returns the variable that counts the calls made so far, and has the test make many.
func (f *file) attempt() string {
	if f.counter == "" {
		f.counter, f.concurrent = f.local("attempt"), true
	}
	return f.counter
}
