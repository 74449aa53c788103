// Package pin turns the claims that were proved with no annotations into directives in the source.
//
// A directive may claim more than the convention did, so each is checked where it would stand, and only those that are proved are kept.
package pin

import (
	"bytes"
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
)

// An Edit is a file with its new text.
type Edit struct {
	File          string
	Before, After []byte
}

// A Plan says what pinning does.
type Plan struct {
	Edits []Edit
	// Pinned counts the directives of the edits, and Dropped those that were not proved.
	Pinned, Dropped int
}

// A pin is a directive for the declaration of a result.
type pin struct {
	*report.Result
	directive string
	offset    int // in the text that was edited last
}

// Make plans the edits for the results of a run on sources. It changes the text that sources holds, and no file.
func Make(ctx context.Context, cfg driver.Config, sources *program.Sources, results []*report.Result) (*Plan, error) {
	texts := map[string][]byte{}
	for _, src := range sources.Roots {
		for _, file := range src.Files {
			texts[file.Name] = file.Text
		}
	}
	pins := candidates(results, texts)
	if len(pins) == 0 {
		return &Plan{}, nil
	}
	for _, edit := range edits(pins, texts) {
		for _, src := range sources.All() {
			if i := slices.IndexFunc(src.Files, func(f program.File) bool { return f.Name == edit.File }); i >= 0 {
				src.Files[i].Text = edit.After
			}
		}
	}
	proved, err := check(ctx, cfg, sources, pins)
	if err != nil {
		return nil, err
	}
	return &Plan{edits(proved, texts), len(proved), len(pins) - len(proved)}, nil
}

type declaration struct{ pkg, name string }

func declarationOf(r *report.Result) declaration { return declaration{r.Package, r.Func} }

// candidates lists the directives that results offer, apart from those of claims that are written, or of files that are not the user's to edit.
func candidates(results []*report.Result, texts map[string][]byte) (pins []*pin) {
	written := map[declaration][]string{}
	for _, r := range results {
		if !r.Implicit {
			written[declarationOf(r)] = append(written[declarationOf(r)], "//fair:"+r.Claim)
		}
	}
	for _, r := range results {
		text := texts[r.Pos.Filename]
		name := r.Func[strings.LastIndexByte(r.Func, '.')+1:]
		if r.Generated || len(r.Warnings) > 0 || r.Pos.Offset >= len(text) || !bytes.HasPrefix(text[r.Pos.Offset:], []byte(name)) ||
			!startsDeclaration.Match(text[lineStart(text, r.Pos.Offset):r.Pos.Offset]) {
			continue
		}
		for _, directive := range r.Pins {
			if !slices.Contains(written[declarationOf(r)], directive) {
				pins = append(pins, &pin{Result: r, directive: directive})
			}
		}
	}
	slices.SortStableFunc(pins, func(a, b *pin) int {
		return cmp.Or(cmp.Compare(a.Pos.Filename, b.Pos.Filename), cmp.Compare(a.Pos.Offset, b.Pos.Offset))
	})
	return pins
}

// check returns the pins that are proved in sources, and bring no claim `requires` with them that is not.
func check(ctx context.Context, cfg driver.Config, sources *program.Sources, pins []*pin) ([]*pin, error) {
	cfg.All, cfg.Auto, cfg.KeepGoing = false, false, false
	proved, owes := map[*pin]bool{}, map[declaration]bool{}
	err := driver.Run(ctx, cfg, sources, driver.Listener{Result: func(r *report.Result) error {
		if i := slices.IndexFunc(pins, func(p *pin) bool { return p.Pos.Filename == r.Pos.Filename && p.offset == r.Pos.Offset }); i >= 0 {
			proved[pins[i]] = r.Verdict == report.Proved && len(r.Warnings) == 0
		} else if r.Claim == "requires" && r.Fails() {
			owes[declarationOf(r)] = true
		}
		return nil
	}})
	return slices.DeleteFunc(slices.Clone(pins), func(p *pin) bool { return !proved[p] || owes[declarationOf(p.Result)] }), err
}

var (
	startsDeclaration = regexp.MustCompile(`^(func\b.*|type\s+|[ \t]+)$`)
	isDirective       = regexp.MustCompile(`^//(line |extern |export |[a-z0-9]+:[a-z0-9])`)
)

func lineStart(text []byte, offset int) int { return bytes.LastIndexByte(text[:offset], '\n') + 1 }

// isProse reports whether line is text of a doc comment, which gofmt sets apart from the directives.
func isProse(line []byte) bool {
	return bytes.HasPrefix(line, []byte("//")) && len(bytes.TrimSpace(line)) > len("//") && !isDirective.Match(line)
}

// edits puts each pin, which are in source order, at the end of its doc comment.
func edits(pins []*pin, texts map[string][]byte) (all []Edit) {
	copied := 0
	for i, p := range pins {
		text := texts[p.Pos.Filename]
		if i == 0 || pins[i-1].Pos.Filename != p.Pos.Filename {
			all, copied = append(all, Edit{File: p.Pos.Filename, Before: text}), 0
		}
		start, newline := lineStart(text, p.Pos.Offset), "\n"
		if bytes.HasSuffix(text[:start], []byte("\r\n")) {
			newline = "\r\n"
		}
		after := append(all[len(all)-1].After, text[copied:start]...)
		if isProse(after[lineStart(after, max(len(after)-1, 0)):]) {
			after = append(after, "//"+newline...)
		}
		line := text[start:p.Pos.Offset]
		after = append(after, line[:len(line)-len(bytes.TrimLeft(line, " \t"))]...)
		p.offset, copied = len(after), start
		if after = append(after, p.directive+newline...); i+1 == len(pins) || pins[i+1].Pos.Filename != p.Pos.Filename {
			after = append(after, text[start:]...)
		}
		all[len(all)-1].After = after
	}
	return all
}
