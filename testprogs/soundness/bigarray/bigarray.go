// Package bigarray returns a pointer inside a large array.
//
// flags: -all
package bigarray

func slots(p *int) (a [40]*int) { a[0] = p; return a }

// Reset hangs: a[0] is &i, which came back in an array too large to have leaves.
//
// want: refuted
// open: the copy of a large array is approximated
func Reset() {
	i := 0
	a := slots(&i)
	for i < 10 {
		i++
		*a[0] = 0
	}
}
