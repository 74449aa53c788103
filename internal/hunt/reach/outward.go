package reach

import (
	"cmp"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/scc"
)

func set(words string) map[string]bool {
	members := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		members[word] = true
	}
	return members
}

// outwardPackages lead to the kernel. All in them reaches outside the process, but for what is listed as harmless.
var outwardPackages = regexp.MustCompile(`^(os|os/(exec|signal|user)|syscall(/.*)?|plugin|runtime/(cgo|coverage)|internal/(poll|syscall/.*)|(.*/)?golang.org/x/sys/(unix|windows(/.*)?|plan9|execabs))$`)

var (
	harmlessFuncs = set(`Getenv LookupEnv Environ Expand ExpandEnv Setenv Unsetenv TempDir Exit Getpid Getpagesize Getuid Geteuid Getgid Getegid
		IsExist IsNotExist IsPermission IsTimeout IsPathSeparator NewSyscallError SameFile`)
	harmlessTypes = set(`Errno Signal SyscallError LinkError Error ExitError Timespec Timeval WaitStatus`)
	// No file can be opened, so these act on the child's standard streams, which lead nowhere.
	harmlessFileMethods = set(`Read ReadAt ReadFrom Write WriteAt WriteString WriteTo Seek Close Sync Stat Name Fd
		SetDeadline SetReadDeadline SetWriteDeadline`)
)

func (g *Graph) isOutward(fn *ssa.Function) bool {
	path, recv, name := pathOf(fn), flow.ReceiverName(declared(fn)), declared(fn).Name()
	switch {
	case path == "time":
		return name == "LoadLocation"
	case path == "runtime/debug":
		return name == "WriteHeapDump" || name == "SetCrashOutput"
	case !outwardPackages.MatchString(path) || name == "init":
		return false
	case recv == "File":
		return !harmlessFileMethods[name]
	case recv != "":
		return !harmlessTypes[recv]
	}
	return !harmlessFuncs[name]
}

// isOutwardVariable finds what the standard library's own initialisers, which are not read, have stored.
func isOutwardVariable(v *ssa.Global) bool {
	return v.Pkg.Pkg.Path() == "net/http" && (v.Name() == "DefaultTransport" || v.Name() == "DefaultClient")
}

// opaquePackages talk to the kernel only for time, memory and entropy.
var opaquePackages = regexp.MustCompile(`^(runtime(/.*)?|reflect|time|crypto/rand|(crypto/)?internal/.*)$`)

// isOpaque reports whether fn is harmless whatever its body says.
func (g *Graph) isOpaque(fn *ssa.Function) bool {
	path := pathOf(fn)
	return outwardPackages.MatchString(path) || g.Standard(path) && (opaquePackages.MatchString(path) || isInit(fn))
}

func isInit(fn *ssa.Function) bool { return fn.Name() == "init" && fn.Synthetic != "" }

func callsByReflection(fn *ssa.Function) bool {
	return slices.Contains([]string{"reflect.Value.Call", "reflect.Value.CallSlice", "reflect.Value.Method", "reflect.Value.MethodByName", "runtime.SetFinalizer"}, nameOf(fn))
}

var (
	trapInAssembly = regexp.MustCompile(`\b(SYSCALL|SVC|SWI|ECALL|INT)\b|(syscall|os|net)·`)
	linkToKernel   = regexp.MustCompile(`//go:linkname \S+ (syscall|os|net|internal/(poll|syscall)|runtime\.(open|write|cgocall|asmcgocall))`)
)

// mayCallKernel judges a function with no Go body by the text of its package.
func (g *Graph) mayCallKernel(fn *ssa.Function) bool {
	src := g.sources[pathOf(fn)]
	return src == nil || strings.Contains(fn.Name(), "cgo") ||
		slices.ContainsFunc(src.Assembly, func(f program.File) bool { return trapInAssembly.Match(f.Text) }) ||
		slices.ContainsFunc(src.Files, func(f program.File) bool { return linkToKernel.Match(f.Text) })
}

// A Sieve finds the functions that can reach outside the process, or hand out code that can, without any dynamic call.
// It is the first of two tests, and keeps such code out of the [World] in which the others are judged.
type Sieve struct {
	*Graph
	names map[*Node]string
	done  map[*Node]bool
}

// Sieve returns a new sieve.
func (g *Graph) Sieve() *Sieve { return &Sieve{g, map[*Node]string{}, map[*Node]bool{}} }

// Outward returns the name of what n can use to reach outside, or "".
func (s *Sieve) Outward(root *Node) string {
	offered := map[*Node][]*Node{}
	next := func(n *Node) []*Node {
		for _, u := range s.usesOf(n) {
			offered[n] = append(append(offered[n], s.boxedMethods(u)...), u.call, u.value)
		}
		offered[n] = slices.DeleteFunc(offered[n], func(n *Node) bool { return n == nil })
		return offered[n]
	}
	scc.Walk(root, func(n *Node) bool { return s.done[n] }, next, func(members []*Node, _ bool) {
		name := ""
		for _, n := range members {
			name = cmp.Or(name, n.outward)
			for _, other := range offered[n] {
				name = cmp.Or(name, s.names[other])
			}
		}
		for _, n := range members {
			s.done[n], s.names[n] = true, s.publicName(n, name)
		}
	})
	return s.names[root]
}

// MayCall reports whether n passes the sieve.
func (s *Sieve) MayCall(n *Node) bool { return s.Outward(n) == "" }

// MayBox reports whether all the methods of t pass the sieve.
func (s *Sieve) MayBox(t types.Type) bool {
	for sel := range s.program.SSA.MethodSets.MethodSet(t).Methods() {
		if !s.MayCall(s.Method(sel)) {
			return false
		}
	}
	return true
}

// publicName has an outward call named by the function of the standard library that the user's code calls.
func (g *Graph) publicName(n *Node, name string) string {
	if name != "" && g.standard(n) && token.IsExported(n.Func.Name()) {
		return nameOf(n.Func)
	}
	return name
}

// soughtMethods are those that the standard library looks for in any value.
var soughtMethods = set(`String Error Format GoString MarshalJSON UnmarshalJSON MarshalText UnmarshalText LogValue`)

// boxedMethods returns the methods that a conversion to an interface offers.
func (g *Graph) boxedMethods(u use) (methods []*Node) {
	if u.as == nil || types.IsInterface(u.boxed) {
		return nil
	}
	for sel := range g.program.SSA.MethodSets.MethodSet(u.boxed).Methods() {
		declared, _, _ := types.LookupFieldOrMethod(u.as, false, sel.Obj().Pkg(), sel.Obj().Name())
		if declared != nil || soughtMethods[sel.Obj().Name()] {
			methods = append(methods, g.Method(sel))
		}
	}
	return methods
}
