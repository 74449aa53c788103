package solver

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Script is a series of independent queries in standard SMT-LIB, for any incremental solver.
// The zero Script is empty and ready for use.
type Script struct {
	body strings.Builder
}

// Comment adds text as comment lines.
func (s *Script) Comment(text string) {
	for _, line := range strings.FieldsFunc(text, func(r rune) bool { return r != '\t' && unicode.IsControl(r) }) {
		s.body.WriteString("; " + line + "\n")
	}
}

// Check adds the query whether formulas can all hold.
func (s *Script) Check(formulas ...*term.Term) error {
	if len(formulas) == 0 {
		s.body.WriteString("(check-sat)\n\n")
		return nil
	}
	var query strings.Builder
	p := printer{out: &query, known: &symbols{}, name: readableSymbol}
	if err := p.assert(formulas); err != nil {
		return err
	}
	s.body.WriteString("(push 1)\n" + query.String() + "(check-sat)\n(pop 1)\n\n")
	return nil
}

// String returns the text of the script. It does not end in (exit), so that another can follow it after a (reset).
func (s *Script) String() string { return "(set-logic ALL)\n" + s.body.String() }

func readableSymbol(t *term.Term) string {
	if t.Op != term.OpVar {
		return symbol(t)
	}
	name := strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' || strings.ContainsRune(`|\@`, r) {
			return '_'
		}
		return r
	}, strings.TrimLeft(t.Name, "."))
	return fmt.Sprintf("|%s#%d|", name, t.ID)
}
