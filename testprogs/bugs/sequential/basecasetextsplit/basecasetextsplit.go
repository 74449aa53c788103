package basecasetextsplit

import "strings"

// Cutter divides text at Marks, coarsest first, into pieces of Limit bytes or less.
type Cutter struct {
	Marks []string
	Limit int
}

// choose gives the first mark that occurs in text, or else the last mark,
// along with the finer marks that come after it.
func (c Cutter) choose(text string) (mark string, finer []string) {
	for i, m := range c.Marks {
		if strings.Contains(text, m) {
			return m, c.Marks[i+1:]
		}
	}
	return c.Marks[len(c.Marks)-1], nil
}

// Parts divides text, and divides again any piece that is too long.
//
// want: proved
//
//fair:terminates
func (c Cutter) Parts(text string) []string {
	var out []string
	mark, finer := c.choose(text)
	for _, piece := range strings.Split(text, mark) {
		if len(piece) <= c.Limit || len(finer) == 0 {
			out = append(out, piece)
			continue
		}
		inner := Cutter{Marks: finer, Limit: c.Limit}
		out = append(out, inner.Parts(piece)...)
	}
	return out
}

// Pieces divides text, and divides again any piece that is too long.
//
// want: refuted
//
//fair:terminates
func (c Cutter) Pieces(text string) []string {
	var out []string
	mark, _ := c.choose(text)
	for _, piece := range strings.Split(text, mark) {
		if len(piece) <= c.Limit {
			out = append(out, piece)
			continue
		}
		out = append(out, c.Pieces(piece)...)
	}
	return out
}
