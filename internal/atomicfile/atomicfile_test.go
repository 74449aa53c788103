//go:build unix

package atomicfile

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantOnly(t *testing.T, name, want string, entries int) {
	t.Helper()
	got, _ := os.ReadFile(name)
	all, _ := os.ReadDir(filepath.Dir(name))
	if string(got) != want || len(all) != entries {
		t.Errorf("the file holds %q, want %q; its folder holds %v", got, want, all)
	}
}

func TestAFailedWriteKeepsTheOldFile(t *testing.T) {
	name := filepath.Join(t.TempDir(), "report")
	check(t, Write(name, []byte("old")))

	var before syscall.Rlimit
	check(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &before))
	check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: before.Max}))
	err := Write(name, make([]byte, 2<<20))
	check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &before))

	if err == nil || !strings.Contains(err.Error(), name) {
		t.Errorf("got the error %v", err)
	}
	wantOnly(t, name, "old", 1)
}

func TestLinksAndModesAreKept(t *testing.T) {
	dir := t.TempDir()
	name, link := filepath.Join(dir, "report"), filepath.Join(dir, "link")
	check(t, os.Symlink("report", link))
	if !Same(name, link) || Same(name, name+"2") || Same(os.DevNull, os.DevNull) {
		t.Error("Same is wrong about a link, another file or a device")
	}
	check(t, Probe(link))
	wantOnly(t, name, "", 1)

	check(t, Write(link, []byte("first")))
	check(t, os.Chmod(name, 0o600))
	check(t, Write(link, []byte("second")))
	check(t, Probe(link))
	wantOnly(t, name, "second", 2)
	if info, _ := os.Stat(name); info.Mode() != 0o600 {
		t.Errorf("the mode is now %v", info.Mode())
	}
	if Probe(filepath.Join(name, "below")) == nil || Probe(dir) == nil {
		t.Error("Probe accepts a name below a file, or a folder")
	}
}
