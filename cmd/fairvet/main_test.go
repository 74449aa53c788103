package main

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/tools/go/analysis/multichecker"

	"github.com/fairprove/fairprove/analyzer"
	"github.com/fairprove/fairprove/cmd/internal/scripttest"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"fairvet": main,
		"teamvet": func() { multichecker.Main(analyzer.Analyzer) },
	})
}

func TestScripts(t *testing.T) {
	setup := scripttest.Setup(t)
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			for _, name := range []string{"fairvet", "teamvet"} {
				tool, err := exec.LookPath(name)
				if err != nil {
					return err
				}
				env.Setenv(strings.ToUpper(name), tool)
			}
			return setup(env)
		},
	})
}
