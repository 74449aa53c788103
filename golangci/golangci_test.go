package golangci

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"
)

var release = flag.String("golangci", "", "also build the plugin into this `version` of golangci-lint, which is downloaded, and run that")

const (
	example = "../testprogs/leak"
	finding = "refuted: leak.Fetch: blocked"
)

func TestPluginFindsALeak(t *testing.T) {
	construct, err := register.GetPlugin("fairprove")
	if err != nil {
		t.Fatal(err)
	}
	p, err := construct(map[string]any{"auto": true, "cache": "off", "timeout": "2m"})
	if err != nil {
		t.Fatal(err)
	}
	analyzers, _ := p.BuildAnalyzers()
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule}, example)
	if err != nil {
		t.Fatal(err)
	}
	graph, err := checker.Analyze(analyzers, loaded, nil)
	if err != nil {
		t.Fatal(err)
	}
	if root := graph.Roots[0]; len(root.Diagnostics) != 1 || !strings.HasPrefix(root.Diagnostics[0].Message, finding) {
		t.Errorf("got %v, %v", root.Diagnostics, root.Err)
	}
}

func TestFaultySettingsAreNamed(t *testing.T) {
	for name, value := range map[string]string{"timeout": "soon", "atuo": "true"} {
		if _, err := newPlugin(map[string]any{name: value}); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// TestInGolangciLint does what `golangci-lint custom` does, with modules in place of a clone. It takes minutes.
func TestInGolangciLint(t *testing.T) {
	if *release == "" {
		t.Skip("needs -golangci VERSION")
	}
	dir := t.TempDir()
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"go.mod": "module custom\ngo 1.26.0\nrequire github.com/golangci/golangci-lint/v2 " + *release + "\nreplace github.com/fairprove/fairprove => " + root + "\n",
		"main.go": `package main
import (
	"os"
	_ "github.com/fairprove/fairprove/golangci"
	"github.com/golangci/golangci-lint/v2/pkg/commands"
)
func main() {
	if err := commands.Execute(commands.BuildInfo{GoVersion: "go1.26"}); err != nil {
		println(err.Error())
		os.Exit(3)
	}
}`,
		"config.yml": `{version: "2", linters: {default: none, enable: [fairprove],
  settings: {custom: {fairprove: {type: module, settings: {auto: true, cache: "off", timeout: 2m}}}}}}`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	build := exec.CommandContext(t.Context(), "go", "build", "-mod=mod", "-o", "custom.exe")
	build.Dir = dir
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	lint := exec.CommandContext(t.Context(), filepath.Join(dir, "custom.exe"), "run", "-c", filepath.Join(dir, "config.yml"), example)
	lint.Env = append(os.Environ(), "GOLANGCI_LINT_CACHE="+filepath.Join(dir, "cache"))
	if out, _ := lint.CombinedOutput(); lint.ProcessState.ExitCode() != 1 || !strings.Contains(string(out), finding) {
		t.Errorf("%v\n%s", lint.ProcessState, out)
	}
}
