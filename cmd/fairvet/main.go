// Fairvet checks //fair: claims under go vet.
//
// Usage:
//
//	go vet -vettool=$(which fairvet) [flags] [packages]
//
// It reports each claim that is not proved. Run fairvet -help for the flags.
package main

import (
	"golang.org/x/tools/go/analysis/singlechecker"

	"github.com/fairprove/fairprove/analyzer"
)

func main() { singlechecker.Main(analyzer.Analyzer) }
