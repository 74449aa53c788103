// Package requiresgap holds a broken precondition behind a table.
//
// flags: -all
package requiresgap

//fair:requires n > 0
func share(n int) int { return n }

var ops = map[string]func(int) int{"share": share}

// Table calls share(0) through a constant table.
//
// want: refuted
//
//fair:terminates
func Table() int { return ops["share"](0) }
