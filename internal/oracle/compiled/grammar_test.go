package compiled

import (
	_ "embed"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fairprove/fairprove/internal/oracle/carrier"
)

// The file's first lines give its form.
//
//go:embed testdata/grammar.txt
var grammarText string

// An alternative is one way to expand a rule.
type alternative struct {
	carrier.Code
	weight int
	since  string // the language version that it needs
	open   bool   // its runs may differ on one input
}

type grammar map[string][]alternative

func readGrammar() (grammar, error) {
	g, rule := grammar{}, ""
	for line := range strings.Lines(grammarText) {
		line = strings.TrimRight(line, "\r\n")
		switch {
		case line == "" || strings.HasPrefix(line, "//"):
		case strings.HasPrefix(line, "= "):
			rule = line[2:]
		case line[0] != '\t':
			weight, text, _ := strings.Cut(line, " ")
			n, err := strconv.Atoi(weight)
			if err != nil {
				return nil, fmt.Errorf("no weight in %q", line)
			}
			g[rule] = append(g[rule], alternative{Code: carrier.Code{Use: text}, weight: n})
		case len(g[rule]) == 0 || !g[rule][len(g[rule])-1].extend(line[1:]):
			return nil, fmt.Errorf("cannot read %q", line)
		}
	}
	g.addCarriers("inClosure", carrier.Body{Stmts: "$stmt"})
	g.addCarriers("inMethod", carrier.Body{Stmts: "$write", Fields: "p *int", Values: "$pointer"})
	g.addCarriers("opInClosure", carrier.Body{Stmts: "$op"})
	g.addCarriers("markInClosure", carrier.Body{Stmts: "$mark"})
	g.addCarriers("lockInMethod", carrier.Body{Stmts: "env.mu.$lockMethod()", Fields: "mu *sync.Mutex", Values: "$Mutex"})
	g.addConduits("passedPointer", "*int", "&$var")
	g.addConduits("passedChannel", "chan int", "$ownChannel")
	g.addConduits("passedMutex", "*sync.Mutex", "$Mutex")
	g.addConduits("passedTimer", "(<-chan time.Time)", "$Timer.C")
	g.addConduits("passedBuffer", "*bytes.Buffer", "$Buffer")
	return g, nil
}

func (a *alternative) extend(line string) bool {
	switch key, text, _ := strings.Cut(line, " "); key {
	case "+":
		a.Use += "\n" + text
	case "setup":
		a.Setup += text + "\n"
	case "decl":
		a.Decls += text + "\n"
	case "since":
		a.since = text
	case "open":
		a.open = true
	default:
		return false
	}
	return true
}

// addCarriers adds a rule that runs a body by any carrier, made on the spot or once at the start.
func (g grammar) addCarriers(rule string, body carrier.Body) {
	for _, c := range carrier.Carriers {
		for distance := range carrier.Distances {
			early := c.Wrap("#", body, distance)
			early.Use = "{ " + early.Use + " }"
			late := carrier.Code{Decls: early.Decls, Use: "{ " + early.Setup + "\n" + early.Use + " }"}
			g[rule] = append(g[rule], alternative{Code: late, weight: 1, since: c.Since}, alternative{Code: early, weight: 1, since: c.Since})
		}
	}
}

// addConduits adds a rule for a value that has been through any conduit.
func (g grammar) addConduits(rule, typ, value string) {
	for _, c := range carrier.Conduits {
		g[rule] = append(g[rule], alternative{Code: c.Pass("#", typ, value), weight: 1})
	}
}

// at returns the grammar of a language version.
func (g grammar) at(version string) grammar {
	older := grammar{}
	for rule, alternatives := range g {
		older[rule] = slices.DeleteFunc(slices.Clone(alternatives), func(a alternative) bool { return a.since > version })
	}
	return older
}
