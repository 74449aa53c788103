package advice

import (
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/scc"
)

// contacts says how a function, with all that it calls, seems to be in touch with the world outside the program.
type contacts struct{ reads, system bool }

func (s scout) contacts(fn *ssa.Function) contacts {
	s.mu.Lock()
	defer s.mu.Unlock()
	own := map[*ssa.Function]contacts{}
	edges := map[*ssa.Function][]*ssa.Function{}
	done := func(fn *ssa.Function) bool { _, ok := s.touched[fn]; return ok }
	scc.Walk(fn, done, func(fn *ssa.Function) []*ssa.Function {
		own[fn], edges[fn] = s.ownContacts(fn)
		return edges[fn]
	}, func(members []*ssa.Function, _ bool) {
		var all contacts
		for _, member := range members {
			all = all.with(own[member])
			for _, callee := range edges[member] {
				all = all.with(s.touched[callee])
			}
		}
		for _, member := range members {
			s.touched[member] = all
		}
	})
	return s.touched[fn]
}

func (c contacts) with(d contacts) contacts {
	return contacts{c.reads || d.reads, c.system || d.system}
}

func (s scout) ownContacts(fn *ssa.Function) (own contacts, callees []*ssa.Function) {
	if s.Library.Function(fn) != nil || stdlib.IsSealed(flow.PackagePath(fn)) || !s.Program.Build(fn) {
		return own, nil
	}
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			if receive, ok := instr.(*ssa.UnOp); ok && receive.Op == token.ARROW {
				own.reads = true
			} else if call, ok := instr.(ssa.CallInstruction); ok {
				callee := flow.Callee(call.Common())
				if own = own.with(contacts{looksLikeInput(callee, call.Common()), isSystemCall(callee)}); callee != nil {
					callees = append(callees, callee)
				}
			}
		}
	}
	return own, append(callees, fn.AnonFuncs...)
}

// isSystemCall reports whether fn, which may be nil, is of a package that calls the operating system for others.
func isSystemCall(fn *ssa.Function) bool {
	if fn == nil {
		return false
	}
	path := flow.PackagePath(fn)
	return path == "syscall" || strings.HasPrefix(path, "internal/syscall/") || strings.Contains(path, "golang.org/x/sys/")
}

// looksLikeInput reports whether call, whose callee may be nil for unknown, looks like one that takes input.
func looksLikeInput(callee *ssa.Function, call *ssa.CallCommon) bool {
	name := stdlib.CalleeName(callee, call)
	if slices.Contains([]string{"Next", "Scan", "More"}, name) {
		return true
	}
	if !call.IsInvoke() && (callee == nil || !slices.Contains([]string{"os", "syscall", "internal/poll", "bufio", "io", "fmt"}, flow.PackagePath(callee))) {
		return false
	}
	return slices.ContainsFunc([]string{"read", "next", "accept", "recv", "receive", "scan", "fscan", "token", "peek", "getdents"}, func(verb string) bool {
		return strings.HasPrefix(strings.ToLower(name), verb)
	})
}
