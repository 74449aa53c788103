package ts

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/fairprove/fairprove/internal/smt/term"
)

func (k Kind) String() string {
	return [...]string{"normal", "crashed", "pruned", "failed", "unmodelled"}[k]
}

// String writes the system for people to read. Variables that share a name get a numeric suffix,
// and approximate ones a leading "~".
func (s *System) String() string { return s.dump().text.String() }

// Formatter returns a function that writes terms with the names that [System.String] gives their variables.
func (s *System) Formatter() func(*term.Term) string { return s.dump().format }

func (s *System) dump() *dump {
	d := &dump{System: s, names: map[*term.Term]string{}, uses: map[string]int{}}
	fmt.Fprintf(&d.text, "system %s\n", s.Name)
	d.clause("", "init", s.Init)
	for i, f := range s.Fairness {
		fmt.Fprintf(&d.text, "fairness %d: %s\n", i, f.Text)
	}
	for _, l := range s.Locations {
		d.location(l)
	}
	return d
}

type dump struct {
	*System
	text  strings.Builder
	names map[*term.Term]string
	uses  map[string]int
}

func (d *dump) location(l *Location) {
	fmt.Fprintf(&d.text, "L%d", l.ID)
	if l.Kind != Normal {
		fmt.Fprintf(&d.text, " [%s]", l.Kind)
	}
	if !l.Accepting {
		d.text.WriteString(" [not accepting]")
	}
	if l.Pos.IsValid() {
		fmt.Fprintf(&d.text, " %s:%d", filepath.Base(l.Pos.Filename), l.Pos.Line)
	}
	fmt.Fprintf(&d.text, " %s (%s)\n", l.Text, d.list(l.Vars))
	d.clause("  ", "known", l.Known)
	for _, t := range l.Out {
		d.transition(t)
	}
}

func (d *dump) transition(t *Transition) {
	const indent = "      "
	fmt.Fprintf(&d.text, "  -> L%d\n", t.To.ID)
	if len(t.Inputs) > 0 {
		fmt.Fprintf(&d.text, "%sdraw %s\n", indent, d.list(t.Inputs))
	}
	d.clause(indent, "known", t.Known)
	d.clause(indent, "allowed", t.Allowed)
	d.clause(indent, "when", t.Guard)
	for i, holds := range t.Letter {
		if holds.IsTrue() {
			fmt.Fprintf(&d.text, "%semit %s\n", indent, d.Atoms[i])
		} else if !holds.IsFalse() {
			d.clause(indent, "emit "+d.Atoms[i]+" if", holds)
		}
	}
	for _, v := range t.Assigned() {
		fmt.Fprintf(&d.text, "%s%s := %s\n", indent, d.format(v), d.format(t.Update[v]))
	}
	if len(t.Requests)+len(t.Grants) > 0 {
		fmt.Fprintf(&d.text, "%srequests %v, grants %v\n", indent, t.Requests, t.Grants)
	}
}

func (d *dump) clause(indent, label string, t *term.Term) {
	if !t.IsTrue() {
		fmt.Fprintf(&d.text, "%s%s %s\n", indent, label, d.format(t))
	}
}

func (d *dump) list(vars []*term.Term) string {
	texts := make([]string, len(vars))
	for i, v := range vars {
		texts[i] = d.format(v)
	}
	return strings.Join(texts, ", ")
}

func (d *dump) format(t *term.Term) string {
	for _, v := range t.Vars() {
		if _, named := d.names[v]; named {
			continue
		}
		name := v.Name
		if d.Info[v].Approx {
			name = "~" + name
		}
		if d.uses[name]++; d.uses[name] > 1 {
			name = fmt.Sprintf("%s.%d", name, d.uses[name])
		}
		d.names[v] = name
	}
	return term.Format(t, d.names)
}
