package lower

import (
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/ts"
)

// Directives add to those of a function. Their words come from [ts.Leads].
type Directives struct {
	Finite, Succeeds, Acyclic []string      `json:",omitempty"`
	Settles                   []ts.Settling `json:",omitempty"`
	Math, Rewrites            bool          `json:",omitempty"`
}

// Lines writes d as a user would.
func (d Directives) Lines() (lines []string) {
	for i, words := range [][]string{d.Finite, d.Succeeds, d.Acyclic} {
		if len(words) > 0 {
			lines = append(lines, "//fair:"+[...]string{"finite", "succeeds", "acyclic"}[i]+" "+strings.Join(words, ", "))
		}
	}
	if d.Rewrites {
		lines = append(lines, "//fair:rewrites")
	}
	for _, settling := range d.Settles {
		lines = append(lines, "//fair:settles "+settling.String())
	}
	if d.Math {
		lines = append(lines, "//fair:ints math")
	}
	return lines
}

// And returns the directives of both d and other.
func (d Directives) And(other Directives) Directives {
	same := func(word string) string { return word }
	return Directives{
		union(d.Finite, other.Finite, same), union(d.Succeeds, other.Succeeds, same), union(d.Acyclic, other.Acyclic, same),
		union(d.Settles, other.Settles, ts.Settling.String), d.Math || other.Math, d.Rewrites || other.Rewrites,
	}
}

func union[T string | ts.Settling](a, b []T, text func(T) string) []T {
	return append(slices.Clip(a), slices.DeleteFunc(slices.Clone(b), func(x T) bool {
		return slices.ContainsFunc(a, func(y T) bool { return text(x) == text(y) })
	})...)
}
