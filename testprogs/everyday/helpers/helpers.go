// Package helpers holds loops that move on by what a helper returns.
//
// flags: -all
package helpers

func spaces(text []byte, span [2]int) int {
	at := span[0]
	for at < span[1] && text[at] == ' ' {
		at++
	}
	return at
}

// want: proved
func Items(text []byte) (n int) {
	for i := 0; i < len(text); i++ {
		if text[i] == ',' {
			i = spaces(text, [2]int{i + 1, len(text)}) - 1
			n++
		}
	}
	return n
}

// Stays hands over the place of the comma itself.
//
// want: refuted
func Stays(text []byte) (n int) {
	for i := 0; i < len(text); i++ {
		if text[i] == ',' {
			i = spaces(text, [2]int{i, len(text)}) - 1
			n++
		}
	}
	return n
}
