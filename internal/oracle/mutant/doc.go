// Package mutant tests proofs against broken copies of real code. It has no code but its tests.
//
// They copy packages of the standard library, break one loop at a time, and run the package's own tests.
// If some function then spins in a loop, its claim loops must not be proved.
//
//	go test ./internal/oracle/mutant -v -seed 7 -programs 1000 -findings $PWD/findings
package mutant
