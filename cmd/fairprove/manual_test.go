package main

import (
	"flag"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the output that the manual shows")

const root = "../.."

var (
	// Their Go blocks are sketches, and not quotations.
	sketches = []string{"docs/stdlib.md", "docs/go-model.md", "docs/modules.md"}

	goBlock      = regexp.MustCompile("(?s)```go\n(.*?)```")
	consoleBlock = regexp.MustCompile("(?s)```console\n\\$ fairprove (.*?)\n(.*?)```")
	labelLines   = regexp.MustCompile(`// want: .*\n(// open: .*\n)?//\n`)
	link         = regexp.MustCompile(`\]\(([^)#: ]*)(?:#([\w-]+))?\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor  = regexp.MustCompile(`[^\w -]`)
)

func read(t *testing.T, name string) string {
	text, err := os.ReadFile(filepath.Join(root, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// files lists those that match the patterns, by their names from the root.
func files(t *testing.T, patterns ...string) (names []string) {
	for _, pattern := range patterns {
		found, err := fs.Glob(os.DirFS(root), pattern)
		if err != nil || found == nil {
			t.Fatalf("nothing matches %s: %v", pattern, err)
		}
		names = append(names, found...)
	}
	return names
}

func pages(t *testing.T) []string { return files(t, "*.md", "docs/*.md") }

func TestManualShowsRealCode(t *testing.T) {
	var code string
	for _, name := range files(t, "testprogs/tutorial/*.go", "testprogs/tutorial/*/*.go", "testprogs/leak/*.go", "*/example_test.go") {
		code += labelLines.ReplaceAllString(read(t, name), "")
	}
	for _, page := range pages(t) {
		for _, block := range goBlock.FindAllStringSubmatch(read(t, page), -1) {
			if !strings.Contains(code, block[1]) && !slices.Contains(sketches, page) {
				t.Errorf("%s shows code that is not in testprogs/tutorial, testprogs/leak or an example:\n%s", page, block[1])
			}
		}
	}
}

func TestManualShowsRealOutput(t *testing.T) {
	for _, page := range pages(t) {
		text := consoleBlock.ReplaceAllStringFunc(read(t, page), func(block string) string {
			m := consoleBlock.FindStringSubmatch(block)
			cmd := exec.Command("fairprove", append(strings.Fields(m[1]), "-cache=off", "-timeout=2m")...)
			cmd.Dir = root
			out, err := cmd.CombinedOutput()
			if status := cmd.ProcessState.ExitCode(); status != allProved && status != notProved {
				t.Fatalf("%s: fairprove %s: %v\n%s", page, m[1], err, out)
			}
			if string(out) != m[2] && !*update {
				t.Errorf("%s: fairprove %s now prints this (-update rewrites the page):\n%s", page, m[1], out)
			}
			return "```console\n$ fairprove " + m[1] + "\n" + string(out) + "```"
		})
		if *update {
			if err := os.WriteFile(filepath.Join(root, page), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestManualListsEveryFlag(t *testing.T) {
	page := read(t, "docs/command-line.md")
	newFlagSet(&options{}).VisitAll(func(f *flag.Flag) {
		if !regexp.MustCompile("\n\\| `-" + f.Name + `\b`).MatchString(page) {
			t.Errorf("-%s is missing", f.Name)
		}
	})
}

func TestManualLinksLeadSomewhere(t *testing.T) {
	for _, page := range pages(t) {
		for _, m := range link.FindAllStringSubmatch(goBlock.ReplaceAllString(read(t, page), ""), -1) {
			target, anchor := page, m[2]
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(page), m[1])
			}
			if _, err := os.Stat(filepath.Join(root, target)); err != nil || anchor != "" && !hasAnchor(read(t, target), anchor) {
				t.Errorf("%s: the link %s leads nowhere", page, m[0][1:])
			}
		}
	}
}

func hasAnchor(page, anchor string) bool {
	return slices.ContainsFunc(heading.FindAllStringSubmatch(page, -1), func(h []string) bool {
		return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == anchor
	})
}
