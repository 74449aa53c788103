package harness

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Latest is the language version of scratch modules that need no other.
const Latest = "1.26"

// ModulePath is the path of each scratch module.
const ModulePath = "scratch"

// Module makes an empty scratch module of a language version, and returns its folder.
func Module(t *testing.T, version string) string {
	dir := t.TempDir()
	Write(t, filepath.Join(dir, "go.mod"), goMod(version))
	return dir
}

func goMod(version string) string { return "module " + ModulePath + "\n\ngo " + version + "\n" }

// Write writes a file, and makes its folder if need be.
func Write(t *testing.T, path, text string) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// Go runs the go command in a folder, and returns its output.
func Go(t *testing.T, dir string, args ...string) string {
	cmd := exec.CommandContext(t.Context(), "go", args...)
	var stderr strings.Builder
	cmd.Dir, cmd.Env, cmd.Stderr = dir, environment(), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return strings.TrimSpace(string(out))
}

// With cgo, the runtime would not report a deadlock.
func environment() []string { return append(os.Environ(), "GOWORK=off", "CGO_ENABLED=0") }
