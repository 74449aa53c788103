// Package sequences tests the lemmas about a module against compiled Go.
//
// It generates lexers: a type with a constructor, helpers that are correct or slightly wrong, and methods that loop or recur on them.
// The compiled program makes values, calls their exported methods in random orders, and recovers from their panics.
// A method that then goes round far more often than its short input allows must not have been proved.
//
// To widen it, add a line to testdata/parts.txt.
package sequences
