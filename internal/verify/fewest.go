package verify

import (
	"regexp"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/ts"
)

var backLink = regexp.MustCompile(`(?i)\.(parent|prev|previous|prev(ious)?sibling)$`)

// likelyCondition returns the fewest directives of proof, unless they call a link and its way back acyclic, which no real structure is.
func (c *check) likelyCondition(proof attempt, options engine.Options) (condition, bool) {
	proof = c.fewest(proof, options)
	owner := func(link string) string { return link[:strings.LastIndexByte(link, '.')+1] }
	links := proof.request.Acyclic
	return condition{attempt: proof}, !slices.ContainsFunc(links, func(back string) bool {
		return backLink.MatchString(back) && slices.ContainsFunc(links, func(link string) bool { return owner(link) == owner(back) && !backLink.MatchString(link) })
	})
}

// fewest drops the directives that proof can do without.
func (c *check) fewest(proof attempt, options engine.Options) attempt {
	if proof.request.Goal == lower.Loops && proof.system.Size() > mostWorkedOn/3 {
		options.Effort = engine.Glance
	}
	without := func(directives lower.Directives) {
		request := proof.request
		directives.Rewrites = directives.Rewrites && len(directives.Acyclic) > 0
		if request.Directives = directives; directives.Lines() != nil {
			if shorter := c.try(request, options); shorter.decided() {
				proof = shorter
			}
		}
	}
	// Where either would do, acyclic says more plainly what is meant.
	shorten(&proof, without, func(d *lower.Directives) *[]string { return &d.Finite })
	shorten(&proof, without, func(d *lower.Directives) *[]string { return &d.Acyclic })
	shorten(&proof, without, func(d *lower.Directives) *[]string { return &d.Succeeds })
	shorten(&proof, without, func(d *lower.Directives) *[]ts.Settling { return &d.Settles })
	return proof
}

// shorten tries proof without one of its lists, and then without each of the last few words of that.
func shorten[Word string | ts.Settling](proof *attempt, try func(lower.Directives), list func(*lower.Directives) *[]Word) {
	const mostTries = 6
	words := func() []Word { return *list(&proof.request.Directives) }
	keep := func(kept []Word) {
		directives := proof.request.Directives
		*list(&directives) = kept
		try(directives)
	}
	if len(words()) > 1 {
		keep(nil)
	}
	for i := len(words()) - 1; i >= 0 && len(words())-i <= mostTries; i-- {
		keep(slices.Delete(slices.Clone(words()), i, i+1))
	}
}
