// Package disguise tests that a verdict follows what a program means, not how it is written. It has no code but its tests.
//
// They rewrite the labelled functions of testprogs in ways that keep their meaning, and check them again.
// A disguise may cost a verdict, but must never turn it round.
//
//	go test ./internal/oracle/disguise -v -seed 7 -programs 1000 -findings $PWD/findings
package disguise
