package solver

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/fairprove/fairprove/internal/smt/quick"
)

// A Row is a linear constraint on rational unknowns.
type Row = quick.Row

// A Summand is a part of a [Row].
type Summand = quick.Summand

// A LinearSystem is a problem over the rationals, such as Farkas' lemma gives.
// Terms cannot state one: they are simplified as integers.
type LinearSystem struct {
	Unknowns int
	Rows     []Row
	// Choices holds further demands, each met by all the rows of any one of its alternatives.
	Choices [][][]Row
}

// demands returns the rows as a choice of one, and then the other choices.
func (l LinearSystem) demands() [][][]Row { return append([][][]Row{{l.Rows}}, l.Choices...) }

// SolveLinear returns, for Sat, a value for each unknown. The facts of s play no part.
func (s *Solver) SolveLinear(ctx context.Context, system LinearSystem) ([]*big.Rat, Status) {
	defer s.meter()
	if values, status, ok := s.solveQuickly(system); ok {
		return values, status
	}
	// An empty level of Z3's stack holds the problem until the next query.
	q := *s
	q.facts = &facts{depth: 1}
	if err := q.prepare(ctx); err != nil {
		return nil, s.failed(err).Status
	}
	var text strings.Builder
	names := make([]string, system.Unknowns)
	for i := range names {
		names[i] = fmt.Sprintf("r%d", i)
		fmt.Fprintf(&text, "(declare-fun r%d () Real)\n", i)
	}
	for _, choice := range system.demands() {
		text.WriteString("(assert (or false")
		for _, rows := range choice {
			writeRows(&text, rows)
		}
		text.WriteString("))\n")
	}
	if r := q.decide(ctx, text.String()+"(check-sat)"); r.Status != Sat {
		return nil, r.Status
	}
	answers, err := q.values(ctx, names)
	values := make([]*big.Rat, len(answers))
	for i, e := range answers {
		if values[i] = parseRational(e); values[i] == nil {
			err = errNonsense
		}
	}
	if err != nil {
		s.session.Close()
		return nil, s.failed(err).Status
	}
	return values, Sat
}

func writeRows(out *strings.Builder, rows []Row) {
	out.WriteString(" (and true")
	for _, row := range rows {
		relation := ">="
		if row.Equal {
			relation = "="
		}
		fmt.Fprintf(out, "\n(%s (+ 0.0", relation)
		for _, s := range row.Sum {
			fmt.Fprintf(out, " (* %s r%d)", decimal(s.Coef), s.Unknown)
		}
		if row.Const != nil {
			out.WriteString(" " + decimal(row.Const))
		}
		out.WriteString(") 0.0)")
	}
	out.WriteByte(')')
}

func decimal(n *big.Int) string {
	if n.Sign() < 0 {
		return "(- " + n.String()[1:] + ".0)"
	}
	return n.String() + ".0"
}

// parseRational returns nil unless e is a rational constant.
func parseRational(e sexp) *big.Rat {
	switch {
	case e.atom != "" && strings.Trim(e.atom, "0123456789.") == "":
		r, _ := new(big.Rat).SetString(e.atom)
		return r
	case e.head() == "-" && len(e.list) == 2:
		if r := parseRational(e.list[1]); r != nil {
			return r.Neg(r)
		}
	case e.head() == "/" && len(e.list) == 3:
		if a, b := parseRational(e.list[1]), parseRational(e.list[2]); a != nil && b != nil && b.Sign() != 0 {
			return a.Quo(a, b)
		}
	}
	return nil
}
