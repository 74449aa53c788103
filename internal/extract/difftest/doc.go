// Package difftest tests the extractor as a compiler is tested. It has no code but its tests.
//
// They generate seeded random functions from testdata/grammar.txt, run them compiled, and
// run their transition systems on the same inputs. A real run leaves a trace: its events, the
// changes of an observed expression, the values of its variables at probes, and how it ended.
// The system must have a run with that trace, on which every range and every known fact holds.
//
// The test chooses only the approximate values for that run, with the solver's help. Whatever a
// counterexample may pick is fixed blindly, unless the trace depends on it, so a system that
// offers a choice which no real run has fails too.
//
//	go test ./internal/extract/difftest -from 1000 -functions 300
//	go test ./internal/extract/difftest -from 1234 -functions 1 -dump
package difftest
