package main

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the output that the manual shows")

const root = "../.."

var (
	pages = []string{"README.md", "docs/tutorial.md", "docs/annotations.md", "docs/command-line.md", "docs/ci.md", "docs/findings.md", "docs/auto.md"}

	goBlock      = regexp.MustCompile("(?s)```go\n(.*?)```")
	consoleBlock = regexp.MustCompile("(?s)```console\n\\$ fairprove (.*?)\n(.*?)```")
	labelLines   = regexp.MustCompile(`// want: .*\n(// open: .*\n)?//\n`)
	link         = regexp.MustCompile(`\]\(([^)#:]+)[)#]`)
)

func read(t *testing.T, name string) string {
	text, err := os.ReadFile(filepath.Join(root, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestManualShowsRealCode(t *testing.T) {
	code := labelLines.ReplaceAllString(read(t, "testprogs/tutorial/loops.go")+read(t, "testprogs/tutorial/channels.go")+
		read(t, "testprogs/tutorial/server/server.go")+read(t, "testprogs/leak/leak.go"), "")
	for _, page := range pages {
		for _, block := range goBlock.FindAllStringSubmatch(read(t, page), -1) {
			if !strings.Contains(code, block[1]) {
				t.Errorf("%s shows code that is not in testprogs/tutorial or testprogs/leak:\n%s", page, block[1])
			}
		}
	}
}

func TestManualShowsRealOutput(t *testing.T) {
	for _, page := range pages {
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
	for _, page := range pages {
		for _, m := range link.FindAllStringSubmatch(goBlock.ReplaceAllString(read(t, page), ""), -1) {
			if _, err := os.Stat(filepath.Join(root, filepath.Dir(page), m[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
