// Package scripttest sets up the environment in which the commands' test scripts run.
package scripttest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// Setup returns a set-up that lets a script run the go command offline, with a home of its own and the user's build cache.
func Setup(t testing.TB) func(*testscript.Env) error {
	t.Helper()
	goCache, err := exec.Command("go", "env", "GOCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	return func(env *testscript.Env) error {
		env.Setenv("HOME", filepath.Join(env.WorkDir, ".home"))
		env.Setenv("GOCACHE", strings.TrimSpace(string(goCache)))
		env.Setenv("GOPROXY", "off")
		env.Setenv("TEST_TELEMETRY_DIR", os.DevNull) // or the go command writes to HOME after the script ends
		return nil
	}
}
