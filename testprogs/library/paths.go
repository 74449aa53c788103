package library

import (
	"os"
	"path"
	"path/filepath"
	"strings"
)

// Ancestors waits for a root that a relative path never reaches.
//
// want: refuted
//
//fair:terminates
func Ancestors(p string) (all []string) {
	for p != "/" {
		p = path.Dir(p)
		all = append(all, p)
	}
	return all
}

// AncestorsFixed knows both ends.
//
// want: proved
//
//fair:terminates
func AncestorsFixed(p string) (all []string) {
	for p != "/" && p != "." {
		p = path.Dir(p)
		all = append(all, p)
	}
	return all
}

// ModuleRoot goes on asking at the top.
//
// want: refuted
//
//fair:terminates
func ModuleRoot(dir string) string {
	for dir != "" {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		dir = filepath.Dir(dir)
	}
	return ""
}

// ModuleRootFixed stops at the directory that is its own parent.
//
// want: proved
//
//fair:terminates
func ModuleRootFixed(dir string) string {
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			return ""
		}
		dir = parent
	}
}

// Between takes it that the file is under the base.
//
// want: refuted
//
//fair:terminates
func Between(base, file string) (dirs []string) {
	for dir := filepath.Dir(file); dir != base; dir = filepath.Dir(dir) {
		dirs = append(dirs, dir)
	}
	return dirs
}

// BetweenFixed stops once it is above.
//
// want: proved
//
//fair:terminates
func BetweenFixed(base, file string) (dirs []string) {
	for dir := filepath.Dir(file); len(dir) > max(len(base), 1); dir = filepath.Dir(dir) {
		dirs = append(dirs, dir)
	}
	return dirs
}

// Elements splits a directory that still ends in its slash.
//
// want: refuted
//
//fair:terminates
func Elements(p string) (names []string) {
	for p != "" {
		dir, name := path.Split(p)
		names = append(names, name)
		p = dir
	}
	return names
}

// ElementsFixed drops the slash.
//
// want: proved
//
//fair:terminates
func ElementsFixed(p string) (names []string) {
	for p != "" {
		dir, name := path.Split(p)
		names = append(names, name)
		p = strings.TrimSuffix(dir, "/")
	}
	return names
}

// Stem looks for a dot in all of the path, and for the extension in its last element.
//
// want: refuted
// open: the search for a hang may run out of work
//
//fair:terminates
func Stem(p string) string {
	for strings.Contains(p, ".") {
		p = strings.TrimSuffix(p, filepath.Ext(p))
	}
	return p
}

// StemFixed asks for the extension alone.
//
// want: proved
//
//fair:terminates
func StemFixed(p string) string {
	for filepath.Ext(p) != "" {
		p = p[:len(p)-len(filepath.Ext(p))]
	}
	return p
}

// MakeAll makes the parent of the root first.
//
// want: refuted
//
//fair:terminates
func MakeAll(dir string) error {
	if _, err := os.Stat(dir); err == nil {
		return nil
	}
	if err := MakeAll(filepath.Dir(dir)); err != nil {
		return err
	}
	return os.Mkdir(dir, 0o755)
}

// MakeAllFixed recurs only on a shorter path.
//
// want: proved
//
//fair:terminates
func MakeAllFixed(dir string) error {
	if _, err := os.Stat(dir); err == nil {
		return nil
	}
	if parent := filepath.Dir(dir); len(parent) < len(dir) {
		if err := MakeAllFixed(parent); err != nil {
			return err
		}
	}
	return os.Mkdir(dir, 0o755)
}

// FreeName takes any error but one to mean that the name is taken.
//
// want: refuted
//
//fair:terminates
func FreeName(name string) string {
	for {
		if _, err := os.Stat(name); os.IsNotExist(err) {
			return name
		}
		name += "_"
	}
}

// Resolve follows links round a cycle.
//
// want: refuted
//
//fair:terminates
func Resolve(name string) string {
	for {
		target, err := os.Readlink(name)
		if err != nil {
			return name
		}
		name = target
	}
}

// ResolveFixed counts them.
//
// want: proved
//
//fair:terminates
func ResolveFixed(name string) string {
	for range 40 {
		target, err := os.Readlink(name)
		if err != nil {
			break
		}
		name = target
	}
	return name
}
