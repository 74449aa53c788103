// Package golangci registers fairprove as a module plugin of golangci-lint. docs/ci.md shows how to build and enable it.
package golangci

import (
	"fmt"
	"strconv"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	"github.com/fairprove/fairprove/internal/vet"
)

func init() { register.Plugin("fairprove", newPlugin) }

// settings are the analyzer's flags.
type settings struct {
	Auto, Loops, Strict                     bool
	Baseline, Since, Timeout, Solver, Cache string
}

type plugin struct{ analyzer *analysis.Analyzer }

func newPlugin(written any) (register.LinterPlugin, error) {
	s, err := register.DecodeSettings[settings](written)
	if err != nil {
		return nil, fmt.Errorf("fairprove: %w", err)
	}
	analyzer := vet.New()
	for name, value := range map[string]string{
		"auto": strconv.FormatBool(s.Auto), "loops": strconv.FormatBool(s.Loops), "strict": strconv.FormatBool(s.Strict),
		"baseline": s.Baseline, "since": s.Since, "timeout": s.Timeout, "solver": s.Solver, "cache": s.Cache,
	} {
		if value == "" {
			continue
		}
		if err := analyzer.Flags.Set(name, value); err != nil {
			return nil, fmt.Errorf("fairprove: the setting %s: %q: %w", name, value, err)
		}
	}
	return plugin{analyzer}, nil
}

func (p plugin) BuildAnalyzers() ([]*analysis.Analyzer, error) {
	return []*analysis.Analyzer{p.analyzer}, nil
}

func (plugin) GetLoadMode() string { return register.LoadModeTypesInfo }
