// Fairvet checks //fair: claims under go vet.
//
// Usage:
//
//	go vet -vettool=$(which fairvet) [flags] [packages]
//
// It reports each claim that is not proved. Run fairvet -help for the flags.
package main

import (
	"github.com/fairprove/fairprove/internal/verify"
	"github.com/fairprove/fairprove/internal/vet"
)

func main() { vet.Main(verify.Options{}) }
