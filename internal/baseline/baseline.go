// Package baseline reads and writes the findings that a team has agreed to live with.
// docs/findings.md defines the format, which later releases must go on reading.
package baseline

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/report"
)

const (
	version = 1
	header  = "fairprove baseline"
)

// A Claim names a claim in a way that survives moving its code.
type Claim struct{ Package, Func, Name string }

func claimOf(r *report.Result) Claim {
	return Claim{r.Package, r.Func, strings.Join(strings.Fields(r.Claim), " ")}
}

// A Baseline gives, for each claim in it, the worst verdict that is put up with.
type Baseline map[Claim]report.Verdict

// Read reads a baseline. Its errors name the file, and the line if there is one.
func Read(file string) (Baseline, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	return parse(file, text)
}

var (
	lineEnd  = regexp.MustCompile(`\r\n?|\n`)
	funcName = regexp.MustCompile(`^[\pL_][\pL\pN_]*(\.[\pL_][\pL\pN_]*)?$`)
	conflict = regexp.MustCompile(`^(<{7}|={7}|>{7}|\|{7})`)
)

func parse(file string, text []byte) (Baseline, error) {
	if !utf8.Valid(text) || bytes.IndexByte(text, 0) >= 0 {
		return nil, fmt.Errorf("the baseline %s is damaged, or is not in UTF-8: restore it, or save it in that encoding", file)
	}
	b, hasHeader := Baseline{}, false
	var damage error
	for i, line := range lineEnd.Split(strings.ReplaceAll(string(text), "\ufeff", ""), -1) {
		words, fault := strings.Fields(line), ""
		switch {
		case len(words) == 0 || strings.HasPrefix(words[0], "#"):
		case len(words) == 3 && words[0]+" "+words[1] == header:
			n, err := strconv.Atoi(words[2])
			if hasHeader = true; err == nil && n > version {
				// Its other lines may look damaged too.
				return nil, fmt.Errorf("the baseline %s has format %d, and this fairprove reads up to %d: use a later release", file, n, version)
			} else if err != nil || n < 1 {
				fault = "the format is not a number from 1 up"
			}
		case conflict.MatchString(words[0]):
			fault = "a merge conflict is left in it"
		case len(words) < 4 || !funcName.MatchString(words[1]) || !isVerdict(words[2]) || strings.ContainsFunc(strings.Join(words, ""), unicode.IsControl):
			fault = "expected a package, a function, refuted or unknown, and a claim"
		default:
			b.add(Claim{words[0], words[1], strings.Join(words[3:], " ")}, report.Verdict(words[2]))
		}
		if fault != "" && damage == nil {
			damage = fmt.Errorf("the baseline %s is damaged at line %d: %s", file, i+1, fault)
		}
	}
	if !hasHeader {
		return nil, fmt.Errorf("%s is damaged, or is no baseline: it lacks the line \"%s %d\"", file, header, version)
	}
	if damage != nil {
		return nil, damage
	}
	return b, nil
}

func isVerdict(word string) bool {
	return word == string(report.Refuted) || word == string(report.Unknown)
}

func (b Baseline) add(c Claim, verdict report.Verdict) {
	if b[c] != report.Refuted {
		b[c] = verdict
	}
}

// Suppress marks r as suppressed if it is a finding that b puts up with.
func (b Baseline) Suppress(r *report.Result) {
	if worst := b[claimOf(r)]; r.Fails() && (worst == report.Refuted || worst == r.Verdict) {
		r.Suppressed = report.Suppression{By: report.ByBaseline}
	}
}

// Mended counts the claims of b that the results prove.
func (b Baseline) Mended(results []*report.Result) (n int) {
	for _, r := range results {
		if r.Verdict == report.Proved && b[claimOf(r)] != "" {
			n++
		}
	}
	return n
}

// Updated returns the baseline for results. It keeps what the run has not looked at: the claims
// of b with no result, unless gone says that they no longer exist, and those that the clock cut short.
func (b Baseline) Updated(results []*report.Result, gone func(Claim) bool) Baseline {
	updated := Baseline{}
	for c, verdict := range b {
		if !gone(c) {
			updated[c] = verdict
		}
	}
	for _, r := range results {
		delete(updated, claimOf(r))
	}
	for _, r := range results {
		c := claimOf(r)
		if r.Fails() || r.Suppressed.By == report.ByBaseline {
			updated.add(c, r.Verdict)
		}
		if r.Verdict == report.Unknown && r.Transient && b[c] != "" {
			updated.add(c, b[c])
		}
	}
	return updated
}

// Text returns the contents of the file for b.
func (b Baseline) Text() []byte {
	text := fmt.Appendf(nil, "%s %d\n", header, version)
	for _, c := range slices.SortedFunc(maps.Keys(b), func(x, y Claim) int {
		return cmp.Or(cmp.Compare(x.Package, y.Package), cmp.Compare(x.Func, y.Func), cmp.Compare(x.Name, y.Name))
	}) {
		text = fmt.Appendf(text, "%s %s %s %s\n", c.Package, c.Func, b[c], c.Name)
	}
	return text
}
