//go:build slow

package libraries

import (
	"regexp"
	"time"
)

// Empty matches nothing, again and again.
//
// want: refuted
func Empty(s string) {
	re := regexp.MustCompile(`\d*`)
	for loc := re.FindStringIndex(s); loc != nil; loc = re.FindStringIndex(s) {
		s = s[loc[1]:]
	}
}

// want: refuted
// open: a pattern that is overwritten is not known
func Overwritten(s string) {
	re := regexp.MustCompile(`\d+`)
	*re = *regexp.MustCompile(`\d*`)
	for loc := re.FindStringIndex(s); loc != nil; loc = re.FindStringIndex(s) {
		s = s[loc[1]:]
	}
}

// want: refuted
// open: the day of the week is approximate
func Weekly(t time.Time) time.Time {
	for t.Weekday() != time.Monday {
		t = t.AddDate(0, 0, 7)
	}
	return t
}
