package main

import (
	"os/exec"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/fairprove/fairprove/cmd/internal/scripttest"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"fairvet": main})
}

func TestScripts(t *testing.T) {
	tool, err := exec.LookPath("fairvet")
	if err != nil {
		t.Fatal(err)
	}
	setup := scripttest.Setup(t)
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("FAIRVET", tool)
			return setup(env)
		},
	})
}
