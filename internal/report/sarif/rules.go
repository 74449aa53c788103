package sarif

import "github.com/fairprove/fairprove/internal/report"

const warningRule = "annotation"

// GitHub requires all three texts of a rule.
var rules = []rule{
	{
		ID:    string(report.Refuted),
		Short: plain("A run of the function violates the claim."),
		Full:  plain("fairprove found inputs and a run on which the function hangs, leaks a goroutine, or otherwise breaks what is claimed of it."),
		Help: plain("Follow the code flow: the steps marked \"for ever\" repeat without end. Mend the code. " +
			"If the run cannot happen, say why with //fair:requires or //fair:assume. fairprove -repro writes a test that replays it."),
		Default: configuration{"error"},
	},
	{
		ID:    string(report.Unknown),
		Short: plain("The claim was neither proved nor refuted."),
		Full:  plain("fairprove found no proof of the claim, and no run that violates it. The code may be right or wrong."),
		Help: plain("The message says where the proof stopped and what to try next. " +
			"Often that is a //fair:invariant or //fair:decreases hint above a loop, or a longer -timeout."),
		Default: configuration{"warning"},
	},
	{
		ID:      string(report.Conditional),
		Short:   plain("The function's loops end under a condition."),
		Full:    plain("fairprove proved that the function's loops end, but only under a condition that the code does not state."),
		Help:    plain("If the condition always holds, paste the directives of the message into the function's doc comment. If it may not, the function may hang."),
		Default: configuration{"note"},
	},
	{
		ID:      warningRule,
		Short:   plain("A hint fails, a directive has no effect, or a claim holds vacuously."),
		Full:    plain("A //fair: directive does not do what it seems to, so a verdict may say less than was meant."),
		Help:    plain("Correct the directive that the message names, or remove it."),
		Default: configuration{"warning"},
	},
}
