package concurrent

import (
	"go/types"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
)

// The contracts of bufio.Reader cannot wait for a pipe. Over one, the source is followed instead, and gives the fields their real meaning.

// followsPipe takes the calls that make or read a bufio.Reader over a pipe.
func (b *builder) followsPipe(c *exec.Call, name string) bool {
	if !strings.HasPrefix(name, "bufio.NewReader") && !strings.HasPrefix(name, "(*bufio.Reader).") && name != "io.ReadFull" && name != "io.ReadAtLeast" {
		return false
	}
	always, ever := b.readsPipe(c, c.Args[0], c.Types[0], 0)
	if c.Callee.Name() == "Reset" {
		_, toPipe := b.readsPipe(c, c.Args[1], c.Types[1], 0)
		always, ever = false, ever || toPipe
	}
	switch {
	case !ever || flow.PackagePath(b.Root) == flow.PackagePath(c.Callee):
		return false
	case always && b.Flows.Of(c.Callee) != nil && len(c.Stack) < deepestStack:
		c.Enter().Excused = true
	case flow.PackagePath(c.Callee) == "io":
		return false
	default:
		c.GiveUp("%s is not modelled for a reader that is a pipe only at times", c.Name())
	}
	return true
}

// readsPipe reports whether v is a pipe or a bufio.Reader over one: on all runs, and on some.
func (b *builder) readsPipe(c *exec.Call, v exec.Value, t types.Type, depth int) (always, ever bool) {
	const deepest = 4
	switch name := t.String(); {
	case name == "*io.PipeReader" || name == "*net.pipe":
		return true, true
	case depth > deepest:
	case name == "*bufio.Reader" && slices.Max(b.Cases(v[0])) > exec.EntryObject:
		source, _, _ := types.LookupFieldOrMethod(t, true, b.Program.SSA.ImportedPackage("bufio").Pkg, "rd")
		if source != nil {
			return b.readsPipe(c, b.fieldOf(c, v, t, "rd"), source.Type(), depth+1)
		}
	case b.isInterface(t):
		always = true
		for _, tag := range b.Cases(v[0]) {
			var is, may bool
			if tag < 0 {
				is, may = b.readsPipe(c, c.Unbox(v, b.TypeOfTag(tag)), b.TypeOfTag(tag), depth+1)
			}
			always, ever = always && is, ever || may
		}
	}
	return always, ever
}
