package ts

import (
	"go/token"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Fact is one statement about the inputs of a step: Holds is true wherever When is.
type Fact struct {
	When, Holds *term.Term
	Provenance
}

// A Provenance is the origin of a fact.
type Provenance struct {
	// Source names a contract, a directive or a rule, in words for users.
	Source string
	// Pos is where the fact is used.
	Pos token.Position
	// Lemma marks what another proof shows of a call that returns. It may well be false where the call does not.
	Lemma bool
}
