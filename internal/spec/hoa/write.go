package hoa

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/fairprove/fairprove/internal/spec/buchi"
)

// Format returns a in HOA, with acceptance on states and a label on each edge.
// The name may be empty.
func Format(a *buchi.Automaton, name string) string {
	var b strings.Builder
	b.WriteString("HOA: v1\n")
	if name != "" {
		fmt.Fprintf(&b, "name: %s\n", quote(name))
	}
	fmt.Fprintf(&b, "States: %d\n", len(a.States))
	for _, q := range a.Start {
		fmt.Fprintf(&b, "Start: %d\n", q)
	}
	fmt.Fprintf(&b, "AP: %d", len(a.Props))
	for _, prop := range a.Props {
		b.WriteString(" " + quote(prop))
	}
	b.WriteString("\nacc-name: Buchi\nAcceptance: 1 Inf(0)\nproperties: trans-labels explicit-labels state-acc")
	if a.Deterministic() {
		b.WriteString(" deterministic")
	}
	b.WriteString("\n--BODY--\n")
	for q, s := range a.States {
		fmt.Fprintf(&b, "State: %d", q)
		if s.Accepting {
			b.WriteString(" {0}")
		}
		b.WriteByte('\n')
		for _, e := range s.Edges {
			fmt.Fprintf(&b, "[%s] %d\n", formatLabel(e.Label), e.To)
		}
	}
	b.WriteString("--END--\n")
	return b.String()
}

var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

func quote(s string) string { return `"` + escaper.Replace(s) + `"` }

func formatLabel(label []buchi.Cube) string {
	if len(label) == 0 {
		return "f"
	}
	products := make([]string, len(label))
	for i, c := range label {
		var literals []string
		for prop := range buchi.MaxProps {
			if c.Pos>>prop&1 == 1 {
				literals = append(literals, strconv.Itoa(prop))
			}
			if c.Neg>>prop&1 == 1 {
				literals = append(literals, "!"+strconv.Itoa(prop))
			}
		}
		if products[i] = strings.Join(literals, "&"); literals == nil {
			products[i] = "t"
		}
	}
	return strings.Join(products, " | ")
}
