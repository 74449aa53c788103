// Package setenv sets a variable of the environment, which a counterexample must then not take to be empty.
package setenv

import "os"

// Ready finds what it has set.
//
// want: proved
// open: the environment is not modelled
//
//fair:terminates
func Ready() {
	if os.Setenv("READY", "1") != nil {
		return
	}
	for os.Getenv("READY") == "" {
	}
}
