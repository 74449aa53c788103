package report

import (
	"go/token"
	"os"
	"path/filepath"
	"strings"
)

// A Source quotes from source files. Its zero value is ready for use.
type Source struct {
	files map[string][]string
}

// Lines returns the lines of a file, or nil if it cannot be read.
func (s *Source) Lines(name string) []string {
	lines, ok := s.files[name]
	if !ok {
		// A //line directive may name anything, and a report may be published.
		if info, err := os.Stat(name); err == nil && info.Mode().IsRegular() && filepath.Ext(name) == ".go" {
			if text, err := os.ReadFile(name); err == nil {
				lines = strings.Split(strings.NewReplacer("\r\n", "\n", "\ufeff", "").Replace(string(text)), "\n")
			}
		}
		if s.files == nil {
			s.files = map[string][]string{}
		}
		s.files[name] = lines
	}
	return lines
}

// Line returns the line at pos without its indentation, or "".
func (s *Source) Line(pos token.Position) string {
	if lines := s.Lines(pos.Filename); 1 <= pos.Line && pos.Line <= len(lines) {
		return strings.TrimSpace(lines[pos.Line-1])
	}
	return ""
}

// Relative returns name as seen from dir if it lies within dir, and otherwise as it is.
func Relative(dir, name string) string {
	if rel, err := filepath.Rel(dir, name); err == nil && dir != "" && filepath.IsLocal(rel) {
		return rel
	}
	return name
}

// Values writes a list such as "i = 0, n = 3".
func Values(values []Value) string {
	parts := make([]string, len(values))
	for i, v := range values {
		parts[i] = v.Name + " = " + v.Value
	}
	return strings.Join(parts, ", ")
}

// Says joins what happens in a step and the values that go with it.
func (s Step) Says() string {
	if s.Text == "" || len(s.Values) == 0 {
		return s.Text + Values(s.Values)
	}
	return s.Text + "; " + Values(s.Values)
}

// Root returns the top of the repository that holds dir; failing that, of its module; failing that, dir.
func Root(dir string) string {
	for _, sign := range []string{".git", ".hg", "go.work", "go.mod"} {
		for at, below := dir, ""; at != below; at, below = filepath.Dir(at), at {
			if _, err := os.Stat(filepath.Join(at, sign)); err == nil {
				return at
			}
		}
	}
	return dir
}
