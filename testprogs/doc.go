// Package testprogs holds, in its folders, annotated programs with the verdicts
// that they should get. They are both the examples and the regression suite:
//
//	go run ./cmd/fairprove ./testprogs/basic
//	go test ./testprogs -run Verdicts/basic
//
// A function's doc comment gives the truth about its claims, which is model-labelled:
//
//	// want: proved     all its claims hold
//	// want: refuted    one of them does not
//	// open: REASON     fairprove cannot decide it yet, so unknown is allowed
//	// rare: REASON     the test that -repro writes cannot force the hang, so it may pass
//
// A line such as "// flags: -all -auto -strict -infer=false" in a package's doc comment
// sets flags for the package. Under -all, a label may also be "conditional".
//
// The folders under bugs restate, in new code, the causes of public bug reports,
// each beside its repair.
package testprogs
