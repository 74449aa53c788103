package program

import "testing"

func TestGodebugDefaults(t *testing.T) {
	const lib, main = "-- p.go --\npackage p\nfunc F() {}\n", "package main\nfunc main() {}\n"
	both, timers := Godebug{AsyncTimers: true, PanicNil: true}, Godebug{AsyncTimers: true}
	for name, c := range map[string]struct {
		files string
		want  Godebug
	}{
		"latest":            {lib, Godebug{}},
		"go 1.22":           {"-- go.mod --\nmodule m\ngo 1.22.3\n" + lib, timers},
		"go 1.23rc1":        {"-- go.mod --\nmodule m\ngo 1.23rc1\n" + lib, Godebug{}},
		"go 1.20":           {"-- go.mod --\nmodule m\ngo 1.20\n" + lib, both},
		"no go line":        {"-- go.mod --\nmodule m\n" + lib, both},
		"godebug line":      {"-- go.mod --\nmodule m\ngo 1.26\ngodebug asynctimerchan=1 // why\n" + lib, timers},
		"godebug block":     {"-- go.mod --\nmodule m\ngo 1.26\ngodebug (\n\tpanicnil=0\n\tdefault=go1.20\n)\n" + lib, timers},
		"workspace":         {"-- go.work --\ngo 1.26\nuse .\ngodebug panicnil=1\n-- go.mod --\nmodule m\ngo 1.20\n" + lib, Godebug{PanicNil: true}},
		"directive":         {"-- p.go --\n//go:debug default=go1.20\n\n" + main, both},
		"directive wins":    {"-- go.mod --\nmodule m\ngo 1.20\n-- p.go --\n//go:debug panicnil=0\r\n" + main, timers},
		"too late":          {"-- p.go --\n" + main + "//go:debug panicnil=1\n", Godebug{}},
		"in a test":         {lib + "-- p_test.go --\n//go:debug asynctimerchan=1\npackage p\n", timers},
		"in an outer test":  {lib + "-- p_test.go --\n//go:debug asynctimerchan=1\npackage p_test\n", timers},
		"for an outer test": {lib + "-- a_test.go --\n//go:debug asynctimerchan=1\npackage p\n-- b_test.go --\npackage p_test\nfunc G() {}\n", timers},
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv("GOWORK", "")
			p, err := loadArchive(t, Config{Patterns: []string{"."}, Tests: true}, c.files)
			if err != nil {
				t.Fatal(err)
			}
			for _, f := range p.Funcs {
				if got := p.Godebug(f.SSA); got != c.want {
					t.Errorf("%s has %+v, want %+v", f.Name, got, c.want)
				}
			}
		})
	}
}
