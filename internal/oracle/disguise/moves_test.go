package disguise

import (
	"fmt"
	"go/ast"
	"go/types"
	"math/rand/v2"
	"regexp"
	"slices"

	"github.com/fairprove/fairprove/internal/oracle/carrier"
	"github.com/fairprove/fairprove/internal/oracle/harness"
)

// A move rewrites one statement, if it can do so and keep the meaning. It says how.
type move func(d *disguiser, at site) (code carrier.Code, how string, ok bool)

// moves are all the ways to rewrite a statement. Package carrier has the many forms of each.
var moves = []move{(*disguiser).carryStatement, (*disguiser).carryWrite, (*disguiser).passPointer}

// What a claim can see limits what may move.
var (
	countsSteps = regexp.MustCompile(`\b[FG]*X[FG]*\b|fair:(finite|settles|trusted)`)
	seesWaits   = regexp.MustCompile(`\b(waiting|finished)\b`)
	namesOps    = regexp.MustCompile(`\b(call|send|recv|closed|held|waiting)\(|fair:(blocks|succeeds)`)
	hasHints    = regexp.MustCompile(`fair:(invariant|decreases)`)
)

// A disguiser rewrites one function.
type disguiser struct {
	*subject
	random *rand.Rand
	id     string // ends the names that the next move declares

	edits   []harness.Edit
	decls   string
	imports []string
	how     []string
}

// disguise rewrites one or two statements of a function. It leaves no edits if it finds none that may move.
func disguise(s *subject, random *rand.Rand) *disguiser {
	d := &disguiser{subject: s, random: random}
	sites := s.sites()
	if len(sites) == 0 || countsSteps.MatchString(s.directives) {
		return d
	}
	for tries, wanted := 20, 1+random.IntN(2); tries > 0 && len(d.edits) < wanted; tries-- {
		at := pick(random, sites)
		if slices.ContainsFunc(d.edits, func(e harness.Edit) bool { return e.Pos < at.End() && at.Pos() < e.End }) {
			continue
		}
		d.id = fmt.Sprintf("%d_%d", slices.Index(s.pkg.subjects, s), len(d.edits))
		if code, how, ok := pick(random, moves)(d, at); ok && d.need(code) {
			d.apply(at, code, how)
		}
	}
	return d
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }

func (d *disguiser) apply(at site, code carrier.Code, how string) {
	text := "{\n" + code.Setup + "\n" + code.Use + "\n}"
	if at.isPost {
		text = "func() " + text + "()"
	} else if neverEnds(at.Stmt) {
		text += "\npanic(\"unreachable\")"
	}
	d.edits, d.decls, d.how = append(d.edits, harness.Replace(at, text)), d.decls+code.Decls, append(d.how, how)
}

// need imports the packages that some code names, and reports whether they can all have their usual names.
func (d *disguiser) need(code carrier.Code) bool {
	names := harness.Qualifiers(code.Decls + "\nfunc _() {\n" + code.Setup + "\n" + code.Use + "\n}")
	names = slices.DeleteFunc(names, func(name string) bool { return carrier.Packages[name] == "" })
	if slices.ContainsFunc(names, func(name string) bool { return !d.canImport(name, carrier.Packages[name]) }) {
		return false
	}
	d.imports = append(d.imports, names...)
	return true
}

// mayWait reports whether a wait can be added. Under -all it would make a service loop of one with no exit.
func (d *disguiser) mayWait() bool {
	return !seesWaits.MatchString(d.directives) && !(d.claimsLoops() && contains(d.Body, hasNoCondition))
}

func (d *disguiser) carry(body carrier.Body, mayPanic bool) (carrier.Code, string, bool) {
	c := pick(d.random, carrier.Carriers)
	code := c.Wrap(d.id, body, carrier.Distance(d.random.IntN(int(carrier.Distances))))
	return code, c.Name, !(c.Catches && mayPanic) && (!c.Waits || d.mayWait())
}

// carryStatement moves a statement into a function literal or a method, and has a carrier run that.
func (d *disguiser) carryStatement(at site) (carrier.Code, string, bool) {
	loops, acts := contains(at.Stmt, isLoop), contains(at.Stmt, d.acts)
	if loops && hasHints.MatchString(d.directives) || acts && (d.claimsLoops() || namesOps.MatchString(d.directives)) {
		return carrier.Code{}, "", false
	}
	body := carrier.Body{Stmts: d.file.Of(at)}
	if lifted, ok := d.lift(at.Stmt); ok && !(loops && d.claimsLoops()) && d.random.IntN(2) == 0 {
		body = lifted
	}
	return d.carry(body, contains(at.Stmt, d.mayPanic))
}

// lift returns a statement as one of a method, which reaches the function's variables through pointers.
func (d *disguiser) lift(stmt ast.Stmt) (body carrier.Body, ok bool) {
	var edits []harness.Edit
	lifted := map[types.Object]bool{}
	for n := range ast.Preorder(stmt) {
		id, ok := n.(*ast.Ident)
		if !ok {
			continue
		}
		if id.Name == "env" {
			return body, false
		}
		object := d.info().Uses[id]
		if object == nil || object.Parent() == nil || !within(d.FuncDecl, object) || within(stmt, object) || object.Parent() == d.pkg.Types.Scope() {
			continue
		}
		_, isVariable := object.(*types.Var)
		typ, ok := d.typeName(object.Type())
		if !isVariable || !ok {
			return body, false
		}
		edits = append(edits, harness.Replace(id, "(*env."+id.Name+"At)"))
		if !lifted[object] {
			lifted[object] = true
			body.Fields += id.Name + "At *" + typ + "; "
			body.Values += "&" + id.Name + ", "
		}
	}
	body.Stmts = d.file.Of(stmt, edits...)
	return body, len(lifted) > 0
}

func within(n ast.Node, object types.Object) bool {
	return n.Pos() <= object.Pos() && object.Pos() < n.End()
}

// carryWrite computes an assignment in its place, and has a carrier make the store, which cannot panic.
func (d *disguiser) carryWrite(at site) (carrier.Code, string, bool) {
	target := d.target(at.Stmt)
	if target == nil {
		return carrier.Code{}, "", false
	}
	to, value := "to"+d.id, "value"+d.id
	body := carrier.Body{Stmts: "*" + to + " = " + value}
	if typ, ok := d.typeName(d.info().TypeOf(target)); ok && d.random.IntN(2) == 0 {
		body = carrier.Body{Stmts: "*env.to = env.value", Fields: "to *" + typ + "; value " + typ, Values: to + ", " + value}
	}
	code, how, ok := d.carry(body, false)
	code.Setup = fmt.Sprintf("%s := &%s\n%s := *%[1]s\n%[4]s\n%s", to, d.file.Of(target), value, d.file.Of(at, harness.Replace(target, value)), code.Setup)
	return code, how, ok
}

// passPointer makes an assignment through a pointer that has been through a conduit.
func (d *disguiser) passPointer(at site) (carrier.Code, string, bool) {
	target := d.target(at.Stmt)
	if target == nil {
		return carrier.Code{}, "", false
	}
	c := pick(d.random, carrier.Conduits)
	typ, ok := d.typeName(types.NewPointer(d.info().TypeOf(target)))
	code := c.Pass(d.id, typ, "&"+d.file.Of(target))
	code.Use = d.file.Of(at, harness.Replace(target, "*"+code.Use))
	return code, "pointer by " + c.Name, ok && (!c.Waits || d.mayWait())
}
