package emptyneedlecolumns

import "strings"

// Span is a half-open range of bytes in a line.
type Span struct {
	From, To int
}

// View shows lines as columns divided by Divider.
type View struct {
	Divider string
}

// Breaks finds each divider in line.
//
// want: proved
//
//fair:terminates
func (v *View) Breaks(line string) []Span {
	if v.Divider == "" {
		return nil
	}
	var found []Span
	seen := 0
	for {
		at := strings.Index(line[seen:], v.Divider)
		if at < 0 {
			return found
		}
		hit := Span{From: seen + at, To: seen + at + len(v.Divider)}
		found = append(found, hit)
		seen = hit.To
	}
}

// Marks finds each divider in line.
//
// want: refuted
//
//fair:terminates
func (v *View) Marks(line string) []Span {
	var found []Span
	seen := 0
	for {
		at := strings.Index(line[seen:], v.Divider)
		if at < 0 {
			return found
		}
		hit := Span{From: seen + at, To: seen + at + len(v.Divider)}
		found = append(found, hit)
		seen = hit.To
	}
}
