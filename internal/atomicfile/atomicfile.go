// Package atomicfile replaces files so that they never show half of what is written.
package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Write is [os.WriteFile], but leaves the old contents if it fails.
// A device, a pipe, and a file whose folder allows no other are written in place.
func Write(name string, data []byte) error {
	target, old := resolve(name)
	if old != nil && !old.Mode().IsRegular() {
		return os.WriteFile(name, data, 0o666)
	}
	draft, err := newDraft(target)
	if old != nil && errors.Is(err, fs.ErrPermission) {
		return os.WriteFile(name, data, 0o666)
	} else if err != nil {
		return about(name, err)
	}
	defer os.Remove(draft.Name())
	if old != nil {
		_ = draft.Chmod(old.Mode().Perm()) // not every file system has modes
	}
	_, err = draft.Write(data)
	if err = cmp.Or(err, draft.Close()); err != nil {
		return about(name, err)
	}
	if os.Rename(draft.Name(), target) != nil {
		return os.WriteFile(name, data, 0o666) // it may be a mount point
	}
	return nil
}

// Probe returns an error if name cannot be written. It changes nothing.
func Probe(name string) error {
	target, old := resolve(name)
	switch {
	case old == nil:
		draft, err := newDraft(target)
		if err != nil {
			return about(name, err)
		}
		return cmp.Or(draft.Close(), os.Remove(draft.Name()))
	case old.Mode()&fs.ModeNamedPipe != 0:
		return nil // its reader would take the close for the end
	}
	file, err := os.OpenFile(name, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

// Same reports whether writing to a and b would replace one file twice.
func Same(a, b string) bool {
	targetA, oldA := resolve(a)
	targetB, oldB := resolve(b)
	if oldA != nil && oldB != nil {
		return oldA.Mode().IsRegular() && os.SameFile(oldA, oldB)
	}
	return targetA == targetB
}

// resolve follows the links in name, also to a file that does not exist yet, for which old is nil.
func resolve(name string) (target string, old fs.FileInfo) {
	const mostLinks = 40
	old, _ = os.Stat(name)
	target, _ = filepath.Abs(name)
	for range mostLinks {
		if dir, err := filepath.EvalSymlinks(filepath.Dir(target)); err == nil {
			target = filepath.Join(dir, filepath.Base(target))
		}
		link, err := os.Readlink(target)
		if err != nil {
			break
		}
		if !filepath.IsAbs(link) {
			link = filepath.Join(filepath.Dir(target), link)
		}
		target = link
	}
	return target, old
}

// newDraft is like [os.CreateTemp], but leaves the mode to the umask.
func newDraft(target string) (*os.File, error) {
	return os.OpenFile(filepath.Join(filepath.Dir(target), ".draft-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// about makes an error about a draft speak of the file that the caller knows.
func about(name string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return &fs.PathError{Op: "write", Path: name, Err: failure.Err}
	}
	return err
}
