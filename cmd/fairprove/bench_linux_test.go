package main

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// BenchmarkStd runs fairprove -all std beside staticcheck, each with its own
// cache cold and then warm. Go's build cache is warm throughout.
func BenchmarkStd(b *testing.B) {
	bin := installBoth(b)
	measure(b, "go", "list", "-export", "std")
	for b.Loop() {
		b.Setenv("STATICCHECK_CACHE", b.TempDir())
		cache := b.TempDir()
		for _, state := range []string{"cold", "warm"} {
			theirs := measure(b, filepath.Join(bin, "staticcheck"), "-tests=false", "std")
			ours := measure(b, filepath.Join(bin, "fairprove"), "-cache", cache, "-json", "-all", "std")
			b.ReportMetric(theirs.seconds, state+"-staticcheck-s")
			b.ReportMetric(ours.seconds, state+"-fairprove-s")
			b.ReportMetric(ours.seconds/theirs.seconds, state+"-ratio")
			b.ReportMetric(ours.peakMiB, state+"-peak-MiB")
			for _, verdict := range []string{"proved", "conditional", "refuted", "unknown"} {
				b.ReportMetric(float64(bytes.Count(ours.stdout, []byte(`"verdict":"`+verdict+`"`))), state+"-"+verdict)
			}
		}
	}
}

var (
	module = flag.String("module", "../..", "the `folder` of the module for BenchmarkModule")
	edited = flag.String("edit", "internal/scc/scc.go", "the `file` of that module to which it adds a declaration")
)

// BenchmarkModule runs fairprove beside staticcheck on a copy of a module: -auto with an empty cache, and -all after a small edit.
func BenchmarkModule(b *testing.B) {
	bin, dir := installBoth(b), b.TempDir()
	if err := os.CopyFS(dir, os.DirFS(*module)); err != nil {
		b.Fatal(err)
	}
	b.Chdir(dir)
	measure(b, "go", "list", "-export", "./...")
	for round := 0; b.Loop(); round++ {
		b.Setenv("STATICCHECK_CACHE", b.TempDir())
		cache := b.TempDir()
		compare := func(state, claims string) {
			theirs := measure(b, filepath.Join(bin, "staticcheck"), "-tests=false", "./...")
			ours := measure(b, filepath.Join(bin, "fairprove"), "-cache", cache, "-json", claims, "./...")
			b.ReportMetric(ours.seconds, state+"-fairprove-s")
			b.ReportMetric(ours.seconds/theirs.seconds, state+"-ratio")
		}
		compare("auto", "-auto")
		measure(b, filepath.Join(bin, "fairprove"), "-cache", cache, "-json", "-all", "./...")
		text, err := os.ReadFile(*edited)
		if err == nil {
			err = os.WriteFile(*edited, fmt.Appendf(text, "\nfunc Added%d() {}\n", round), 0o666)
		}
		if err != nil {
			b.Fatal(err)
		}
		compare("edit", "-all")
	}
}

// installBoth returns a folder with fairprove and staticcheck.
func installBoth(b *testing.B) string {
	bin := b.TempDir()
	b.Setenv("GOBIN", bin)
	measure(b, "go", "install", "honnef.co/go/tools/cmd/staticcheck@v0.8.2")
	measure(b, "go", "install", ".")
	return bin
}

type measurement struct {
	stdout           []byte
	seconds, peakMiB float64
}

// measure runs a command, which may exit with status 1 if it has findings to print.
func measure(b *testing.B, name string, args ...string) measurement {
	cmd := exec.Command(name, args...)
	cmd.Stderr = os.Stderr
	start := time.Now()
	stdout, err := cmd.Output()
	if err != nil && (cmd.ProcessState.ExitCode() != 1 || len(stdout) == 0) {
		b.Fatalf("%s: %v", cmd, err)
	}
	return measurement{stdout, time.Since(start).Seconds(), float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024}
}
