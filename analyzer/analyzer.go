// Package analyzer offers fairprove as a [analysis.Analyzer], for go vet and other drivers.
package analyzer

import (
	"golang.org/x/tools/go/analysis"

	"github.com/fairprove/fairprove/internal/vet"
)

// Analyzer reports the //fair: claims that are not proved, and faulty annotations.
// It needs Z3, and must be able to read the source files of the packages that
// the analysed one imports. Its verdicts are those of the fairprove command.
var Analyzer *analysis.Analyzer = vet.New()
