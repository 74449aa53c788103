// Package callbackevent fires an event in a closure that the callback of strings.IndexFunc calls.
package callbackevent

import "strings"

// want: refuted
//
//fair:prove G !mark
func Marks(p bool) {
	x := 0
	if x == 77 {
		//fair:event mark
	}
	f := func() {
		//fair:event mark
	}
	_ = strings.IndexFunc("x", func(rune) bool { f(); return true })
}
