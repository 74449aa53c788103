// Package compiled tests verdicts against compiled runs. It has no code but its tests.
//
// They generate functions from testdata/grammar.txt, whose only input is a boolean, and run them compiled.
// A run that repeats its state, deadlocks, leaks a goroutine, panics or gives some result contradicts a proof
// that it does not. Where a function makes no choice of its own its two runs are all that there are,
// so they replay any counterexample, and contradict a refutation too.
//
//	go test ./internal/oracle/compiled -v -seed 7 -programs 1000 -findings $PWD/findings
package compiled
