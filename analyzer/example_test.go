package analyzer_test

import (
	"fmt"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/lostcancel"

	"github.com/fairprove/fairprove/analyzer"
)

// A team's own vet tool passes such a list to multichecker.Main.
func Example() {
	suite := []*analysis.Analyzer{lostcancel.Analyzer, analyzer.Analyzer}
	fmt.Println(suite, analysis.Validate(suite))
	// Output: [lostcancel fairprove] <nil>
}
