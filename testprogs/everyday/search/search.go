// Package search has violations that take many right choices in a row.
package search

// want: refuted
//
//fair:ints math
//fair:prove G {stage < 80}
func Lock(key func() int) {
	stage, salt := 0, 100
	for {
		switch k := key(); {
		case k == stage%3 && salt > 0:
			stage++
			salt = salt%701 + 4100
		case k == 3:
			salt = salt%97 + 15
		default:
			stage = 0
		}
	}
}

func open() {}

// want: refuted
//
//fair:prove G !call(open)
func Dial(key func() int) {
	for right, noise := 0, 1; ; noise = (noise*5 + 1) % 1009 {
		if right++; key() != (right*7+noise)%10+20 {
			right = 0
		}
		if right == 50 {
			open()
		}
	}
}
