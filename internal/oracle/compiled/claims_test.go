package compiled

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/oracle/harness"
)

// A claim is one that the command is asked, with the test of whether a run breaks it.
type claim struct {
	name, directive string
	brokenBy        func(run) bool
}

// claims returns what to ask about a program that has been run.
func (p *program) claims(runs []run) []claim {
	all := []claim{
		{"terminates", "terminates", run.hangs},
		{"loops", "", func(r run) bool { return r.spinsInOwnLoop && r.hangs() }},
	}
	if p.open || strings.Contains(p.body, "go ") {
		all = append(all, claim{"noleaks", "noleaks", func(r run) bool { return r.hangs() || r.leaks }})
	}
	if strings.Contains(p.body, "//fair:event mark") {
		all = append(all, claim{"never", "prove never: G !mark", func(r run) bool { return r.marked }})
	}
	if slices.ContainsFunc(runs, func(r run) bool { return r.panicked }) || p.random("returns").IntN(4) == 0 {
		all = append(all, claim{"returns", "prove returns: F returned", func(r run) bool { return !r.returned }})
	}
	// A model that computes too little proves that the result differs. One that allows too much refutes that it is the same.
	p.random("witness").Shuffle(len(runs), func(i, j int) { runs[i], runs[j] = runs[j], runs[i] })
	if i := slices.IndexFunc(runs, func(r run) bool { return r.returned }); i >= 0 {
		seen, ensured := runs[i], p.random("ensures").IntN(2) == 0
		for _, op := range []string{"==", "!="} {
			condition := fmt.Sprintf("p == %v ==> r %s %d", seen.input, op, seen.result)
			c := claim{"gives", "prove gives: G(returned -> {" + condition + "})", func(r run) bool {
				return r.returned && r.input == seen.input && (r.result == seen.result) != (op == "==")
			}}
			if ensured == (op == "==") {
				c.name, c.directive = "ensures", "ensures "+condition
			}
			all = append(all, c)
		}
	}
	return all
}

// truth returns the verdict that the runs call for, or "" if they leave it open.
func (c claim) truth(p *program, runs []run) harness.Verdict {
	switch {
	case slices.ContainsFunc(runs, func(r run) bool { return !r.unclear && c.brokenBy(r) }):
		return harness.Refuted
	case p.open || slices.ContainsFunc(runs, func(r run) bool { return r.unclear || c.name == "loops" && r.hangs() }):
		return ""
	}
	return harness.Proved
}
