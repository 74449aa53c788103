package page

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/report"
)

// A fact is one row of the table at the top of a claim.
type fact struct {
	Label string
	Lines []string
	Code  bool
}

// meanings says what the claims with a fixed name claim.
var meanings = map[string]string{
	"loops":      "Its own loops and recursion end.",
	"blocked":    "No goroutine waits for ever on a channel, lock or WaitGroup that the function makes.",
	"stops":      "It ends once it is told to stop.",
	"rests":      "No loop spins on a closed channel.",
	"unlocks":    "It releases each lock that it takes, and takes none twice.",
	"closes":     "Closing a value of this type returns, and ends the goroutines that the value started.",
	"terminates": "It ends.",
	"noleaks":    "It ends, and so does each goroutine that it starts.",
}

// facts lists all that r says but its run and its proof.
func (b *builder) facts(r *report.Result) (facts []fact) {
	add := func(label string, code bool, lines ...string) {
		if lines = slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return line == "" }); len(lines) > 0 {
			facts = append(facts, fact{label, strings.Split(b.text.Shorten(strings.Join(lines, "\n")), "\n"), code})
		}
	}
	// A written formula may bear the name of a claim that -auto makes, and say something else.
	if r.Implicit || r.Claim == "terminates" || r.Claim == "noleaks" {
		add("Claim", false, meanings[r.Claim])
	}
	add("Suppressed", false, r.Suppressed.String())
	reason := r.Reason
	if reason != "" && r.ReasonPos.IsValid() && r.ReasonPos != r.Pos {
		reason = b.text.Position(r.ReasonPos) + ": " + reason
	}
	add("Why", false, reason)
	add("Reached through", true, r.Entry)
	add("On this call", true, r.Call)
	if r.Trace != nil {
		if r.Call == "" {
			add("Inputs", true, report.Values(r.Trace.Inputs))
		}
		add("Notes", false, r.Trace.Notes...)
	}
	add("Holds with", true, cmp.Or(r.Condition, r.Mend))
	add("A round that fails", false, r.Round)
	add("Next", false, r.Advice)
	add(fmt.Sprintf("A hint for line %d", r.ReasonPos.Line), true, r.Hint)
	for _, w := range r.Warnings {
		add("Warning", false, b.text.Position(w.Pos)+": "+w.Text)
	}
	add("Assumes", false, r.Assumes...)
	add("No test was written", false, r.NoRepro)
	add("Transition system", true, r.Dump)
	return facts
}
