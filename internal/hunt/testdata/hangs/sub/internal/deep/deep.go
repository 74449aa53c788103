// Package deep can be imported only from within its parent's folder.
package deep

// want: hang Halve
func Halve(n int8) int8 {
	for n != 0 {
		n >>= 1
	}
	return n
}
