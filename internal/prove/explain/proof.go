package explain

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/ts"
)

// maxPlaces bounds the places that are listed for one step of a rule.
const maxPlaces = 12

var ruleNames = map[kernel.Rule]string{
	kernel.Direct: "direct simulation", kernel.RightBiased: "right-biased simulation", kernel.Delay: "delay simulation",
	kernel.DoubleDelay: "double-delay simulation", kernel.RepeatedDelay: "repeated-delay simulation", kernel.Fair: "fair simulation",
}

// A Proof is a certificate that the kernel accepted, with its two sides.
type Proof struct {
	Left        *ts.System
	Right       *buchi.Automaton
	Certificate kernel.Certificate
	Negated     bool // the left side holds the runs that would violate the claim
}

// String gives the reasons for the proof in the terms of the source, and then its steps by the names that the rule has for them.
func (p Proof) String() string {
	return strings.Join(slices.Concat(p.reasons(), p.steps()), "\n") + "\n"
}

// These start the later parts of the text of a proof.
const (
	lemmaHeading = "lemma: "
	ruleHeading  = "by rule "
)

// Lemma returns the line that cites a fact which a proof has borrowed.
func Lemma(fact string) string { return lemmaHeading + fact + "\n" }

// Join makes one text of those of several proofs and lemmas: first the reasons of all, then the lemmas, and then the steps.
func Join(texts ...string) string {
	var reasons, lemmas []string
	var steps string
	for _, text := range texts {
		at := strings.Index("\n"+text, "\n"+ruleHeading)
		if at < 0 {
			at = len(text)
		}
		own := ""
		for line := range strings.Lines(text[:at]) {
			if strings.HasPrefix(line, lemmaHeading) {
				lemmas = appendNew(lemmas, line)
			} else if line != nowhereToStay+"\n" {
				own += line
			}
		}
		reasons, steps = appendNew(reasons, own), steps+text[at:]
	}
	lead := strings.Join(reasons, "")
	if lead == "" && steps != "" {
		lead = nowhereToStay + "\n"
	}
	return lead + strings.Join(lemmas, "") + steps
}

// pairs lists those of the certificate in the order of the source.
func (p Proof) pairs() []kernel.Pair {
	pairs := p.Certificate.Pairs()
	slices.SortStableFunc(pairs, func(a, b kernel.Pair) int {
		return byPosition(p.Left.Locations[a.Location].Pos, p.Left.Locations[b.Location].Pos)
	})
	return pairs
}

// steps lists the obligations of the rule that the proof meets, each with the places where it does.
func (p Proof) steps() []string {
	rule := p.Certificate.Rule
	lines := []string{fmt.Sprintf("%s%s (%s):", ruleHeading, rule, ruleNames[rule])}
	if p.Negated {
		lines = append(lines, indent+"The negated claim runs beside the program, and accepts none of its runs.")
	}
	lines = append(lines, indent+"Invariant: every run starts within the proof, and no step leaves it")
	var steps []string
	places := map[string][]string{}
	for _, pair := range p.pairs() {
		at, final := p.Left.Locations[pair.Location], p.Right.States[pair.State].Accepting
		for _, cell := range p.Certificate.Cells[pair] {
			step := rule.StepName(cell.Mode, final) + sequel(cell.Mode, final, at.Accepting)
			steps, places[step] = appendNew(steps, step), appendNew(places[step], Place(at.Pos))
		}
	}
	for _, step := range steps {
		lines = append(lines, indent+step+": "+listPlaces(places[step]))
	}
	return lines
}

// listPlaces names each file once, as in "a.go:3, 7, b.go:12".
func listPlaces(places []string) string {
	var texts []string
	last := ""
	for _, place := range places[:min(len(places), maxPlaces)] {
		file, line, _ := strings.Cut(place, ":")
		if file == last {
			place = line
		}
		texts, last = append(texts, place), file
	}
	if len(places) > maxPlaces {
		texts = append(texts, fmt.Sprintf("and %d more", len(places)-maxPlaces))
	}
	return strings.Join(texts, ", ")
}

func appendNew(list []string, text string) []string {
	if slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}

func byPosition(a, b token.Position) int {
	if a.IsValid() != b.IsValid() {
		return b.Line - a.Line // the end comes last
	}
	if d := strings.Compare(a.Filename, b.Filename); d != 0 {
		return d
	}
	return a.Line - b.Line
}

// sequel says what the obligation of a cell asks for.
func sequel(mode kernel.Mode, final, accepting bool) string {
	switch {
	case mode == kernel.W:
		return ", until W-Commit"
	case mode == kernel.L:
		return ", while an assumption is pending, or L-to-R"
	case final:
		return ", then Cycle"
	case mode == kernel.I && !accepting:
		return ", the rank does not rise"
	}
	return ", the rank falls or control moves on"
}
