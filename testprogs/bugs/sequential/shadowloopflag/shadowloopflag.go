package shadowloopflag

import "strings"

// Sheet is a table of text cells.
type Sheet struct {
	Rows [][]string
}

func (s *Sheet) line(n int) (string, bool) {
	if n < 0 || n >= len(s.Rows) {
		return "", false
	}
	return strings.Join(s.Rows[n], "\t"), true
}

// Dump gives the sheet as tab-separated text.
//
// want: refuted
//
//fair:terminates
func (s *Sheet) Dump() string {
	var out strings.Builder
	more := true
	for n := 0; more; n++ {
		text, more := s.line(n)
		if more {
			out.WriteString(text + "\n")
		}
	}
	return out.String()
}

// Export gives the sheet as tab-separated text.
//
// want: proved
//
//fair:terminates
func (s *Sheet) Export() string {
	var out strings.Builder
	more := true
	for n := 0; more; n++ {
		var text string
		text, more = s.line(n)
		if more {
			out.WriteString(text + "\n")
		}
	}
	return out.String()
}
