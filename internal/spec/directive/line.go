package directive

import (
	"go/ast"
	"go/token"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// The names of the directives, by where they stand. decreases is both.
var (
	funcDirectives = []string{
		"terminates", "noleaks", "stops", "prove", "automaton", "assume", "requires", "ensures",
		"decreases", "trusted", "blocks", "ints", "rule", "acyclic", "finite", "succeeds", "settles", "rewrites", "ignore",
	}
	bodyDirectives = []string{"event", "invariant", "decreases"}
	allDirectives  = slices.Concat(funcDirectives, bodyDirectives, []string{"closes"})
)

// synonyms holds what other verifiers call our directives.
var synonyms = map[string]string{
	"variant": "decreases", "rank": "decreases", "measure": "decreases",
	"pre": "requires", "precondition": "requires", "post": "ensures", "postcondition": "ensures",
	"claim": "prove", "ltl": "prove", "assert": "prove", "check": "prove", "property": "prove",
}

// A line is one comment that is a directive.
type line struct {
	pos  token.Pos
	name string // in lower case
	rest Word   // what follows the name, without the remark
}

const blank = `[\s\p{Zs}]`

var (
	// opening matches the start of a directive, and of slips that are surely meant as one.
	opening = regexp.MustCompile(`^([/*]*` + blank + `*)((?i:fair|fairprove))(` + blank + `*):(` + blank + `*)([\pL\pN_-]*)`)
	// noColon matches "//fair terminates", which unlike prose has no space after the slashes.
	noColon = regexp.MustCompile(`^//fair[ \t.;_-]+([a-z]+)`)
	// second matches a directive in the remark of another, where it would be lost.
	second = regexp.MustCompile(`//` + blank + `*(?i:fair):\pL`)
	// buried matches a directive behind another tool's, or a whole short one at the end of prose.
	// Any other mention is taken for prose, and "// //fair:" for a directive that is switched off.
	buried = regexp.MustCompile(`^//(?:[a-z]+:\S.*(//fair:\pL)|.*[^\s/].*\s(//fair:(?:terminates|noleaks|event\s+\w+))\s*$)`)
)

func mentionsFair(text string) bool {
	for i := range len(text) - 3 {
		if text[i]|0x20 == 'f' && strings.EqualFold(text[i:i+4], "fair") {
			return true
		}
	}
	return false
}

// readComment returns the directive in c, if it holds a well-formed one.
func (s *scanner) readComment(c *ast.Comment) (l line, ok bool) {
	if !mentionsFair(c.Text) {
		return l, false
	}
	if strings.HasPrefix(c.Text, "/*") {
		s.refuseBlock(c)
		return l, false
	}
	m := opening.FindStringSubmatch(c.Text)
	if m == nil {
		if m := noColon.FindStringSubmatch(c.Text); m != nil && slices.Contains(allDirectives, m[1]) {
			s.errorf(c.Pos(), `malformed directive; did you mean "//fair:%s"?`, m[1])
		} else if m := buried.FindStringSubmatchIndex(c.Text); m != nil {
			s.warnf(c.Pos()+token.Pos(max(m[2], m[4])), "this is not read as a directive, as it does not begin its comment: give it a line of its own")
		}
		return l, false
	}
	lead, prefix, before, after, name := m[1], m[2], m[3], m[4], strings.ToLower(m[5])
	known := slices.Contains(allDirectives, name)
	switch {
	case !known && lead != "//" && (before != "" || after != "" || name == ""):
		return l, false // prose, such as "// Fair: each gets a turn."
	case !known:
		s.errorf(c.Pos(), "unknown directive //fair:%s%s", m[5], nearestDirective(name))
		return l, false
	case len(prefix) != len("fair") || before != "" || after != "":
		s.errorf(c.Pos(), `malformed directive; did you mean "//fair:%s"?`, name)
		return l, false
	}
	rest := Word{c.Text, c.Pos()}.from(len(m[0]))
	end := remarkStart(rest.Text, name == "trusted" || name == "automaton" || name == "ignore")
	if at := second.FindStringIndex(rest.Text[end:]); at != nil {
		s.errorf(rest.from(end+at[0]).Pos, "a directive cannot follow another on the same line: give it a line of its own")
	}
	return line{c.Pos(), name, rest.to(end).trim()}, true
}

func nearestDirective(name string) string {
	if meant, ok := synonyms[name]; ok {
		name = meant
	}
	if near := DidYouMean(name, allDirectives); near != "" {
		return near
	}
	return "; the directives are " + strings.Join(slices.Compact(slices.Sorted(slices.Values(allDirectives))), ", ")
}

// refuseBlock reports the directives in a /* */ comment.
func (s *scanner) refuseBlock(c *ast.Comment) {
	file := s.fset.File(c.Pos())
	first := file.PositionFor(c.Pos(), false).Line
	for i, text := range strings.Split(c.Text, "\n") {
		trimmed := strings.TrimLeft(text, " \t")
		m := opening.FindStringSubmatch(trimmed)
		if m == nil || m[3]+m[4] != "" || m[5] == "" {
			continue
		}
		pos := c.Pos()
		if i > 0 { // offsets into c.Text are no use here: it has lost its carriage returns
			pos = file.LineStart(first+i) + token.Pos(len(text)-len(trimmed))
		}
		s.errorf(pos, "a directive cannot stand in a /* */ comment: write //fair:%s", m[5])
	}
}

// remarkStart returns the offset of a trailing "// remark", or len(text).
// In prose and file names it must follow a space, and quotes mean nothing.
func remarkStart(text string, prose bool) int {
	for i := 0; i < len(text); i++ {
		if strings.HasPrefix(text[i:], "//") && (!prose || i == 0 || text[i-1] == ' ' || text[i-1] == '\t') {
			return i
		}
		if literal, err := strconv.QuotedPrefix(text[i:]); err == nil && !prose {
			i += len(literal) - 1
		}
	}
	return len(text)
}

func (w Word) from(offset int) Word { return Word{w.Text[offset:], w.Pos + token.Pos(offset)} }

func (w Word) to(offset int) Word { return Word{w.Text[:offset], w.Pos} }

func (w Word) trim() Word {
	w = w.from(len(w.Text) - len(strings.TrimLeftFunc(w.Text, unicode.IsSpace)))
	return Word{strings.TrimRightFunc(w.Text, unicode.IsSpace), w.Pos}
}

// fields splits w at commas and spaces.
func (w Word) fields() (words []Word) {
	for _, field := range strings.FieldsFunc(w.Text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) {
		w = w.from(strings.Index(w.Text, field))
		words, w = append(words, w.to(len(field))), w.from(len(field))
	}
	return words
}

var claimName = regexp.MustCompile(`^([\pL\pN_][\pL\pN_.-]*)` + blank + `*:`)

// cutName splits off a leading "name:".
func (w Word) cutName() (name string, rest Word) {
	if m := claimName.FindStringSubmatch(w.Text); m != nil {
		return m[1], w.from(len(m[0])).trim()
	}
	return "", w
}
