// Package oracle holds tests of the whole tool against exhaustive execution.
//
// They generate small programs over two 8-bit variables, each with a claim. All the
// states of such a program can be listed, and the claim decided on their graph by a
// monitor that owes nothing to the extractor, the translator or the prover. No verdict
// may contradict that. For a large batch:
//
//	go test ./internal/prove/oracle -programs 2000 -seed 7 -v -timeout 0
package oracle
