package directive

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
	"testing"
)

type scanned struct {
	*File
	fset   *token.FileSet
	src    string
	errors []Error
}

func scan(t *testing.T, src string) scanned {
	t.Helper()
	fset := token.NewFileSet()
	fset.AddFile("another.go", -1, 1000)
	syntax, err := parser.ParseFile(fset, "testdata/x.go", src, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	file, errors := Scan(fset, syntax)
	return scanned{file, fset, src, errors}
}

func scanClean(t *testing.T, src string) scanned {
	t.Helper()
	s := scan(t, src)
	if len(s.errors) > 0 {
		t.Fatalf("%v in\n%s", s.errors, src)
	}
	return s
}

func (s scanned) textAt(pos token.Pos) string { return s.src[s.fset.Position(pos).Offset:] }

// summary describes the one annotated function, and checks that positions point at the text.
func (s scanned) summary(t *testing.T) string {
	t.Helper()
	exprs := func(list ...Expr) (texts []string) {
		for _, e := range list {
			if !strings.HasPrefix(s.textAt(e.Pos), e.Text) || e.Syntax.Pos() != e.Pos {
				t.Errorf("%q is not at its position", e.Text)
			}
			texts = append(texts, types.ExprString(e.Syntax))
		}
		return texts
	}
	words := func(list ...Word) (texts []string) {
		for _, w := range list {
			if !strings.HasPrefix(s.textAt(w.Pos), w.Text) {
				t.Errorf("%q is not at its position", w.Text)
			}
			texts = append(texts, w.Text)
		}
		return texts
	}
	fn := slices.Collect(maps.Values(s.Funcs))[0]
	var b strings.Builder
	for _, c := range fn.Claims {
		fmt.Fprintf(&b, "claim %q: %v", c.Name, c.Formula)
		for _, atom := range c.Atoms {
			if atom.Expr != nil {
				fmt.Fprintf(&b, " %q", exprs(*atom.Expr))
			}
		}
		b.WriteByte('\n')
	}
	fmt.Fprintf(&b, "assume %q\nrequires %q\nensures %q\ndecreases %q\n", fn.Assumes[0].Text, exprs(fn.Requires...), exprs(fn.Ensures...), exprs(fn.Decreases...))
	fmt.Fprintf(&b, "%q math=%v\n", words(slices.Concat([]Word{*fn.Trusted, *fn.Rule}, fn.Blocks, fn.Acyclic)...), fn.MathInts)
	return b.String()
}

const everything = `package p

// Serve is fair: each client gets a turn.
// Fair: this line is prose.
//
//fair:terminates
//fair:noleaks
//fair:prove stops-soon: G(closed(ctx.Done()) -> F returned)
//fair:prove G {url!="http://x" ==> m[1:][0]}
//fair:assume G F !waiting(out)
//fair:requires n >= 0
//fair:requires c != '"' && s != "//"
//fair:ensures n > 0 ==> result == old(n)
//fair:decreases min(a, b), n
//fair:trusted it's tested, see https://example.com/x
//fair:blocks Read, time.Sleep
//fair:ints math
//fair:rule 2delay
//fair:acyclic T.next, list.Element.prev
func Serve()
`

func TestFunctionDirectivesInEverySpelling(t *testing.T) {
	const want = `claim "terminates": F exited
claim "noleaks": F finished
claim "stops-soon": G(closed(ctx.Done()) -> F returned) ["ctx.Done()"]
claim "G {url!=\"http://x\" ==> m[1:][0]}": G {!(url != "http://x") || (m[1:][0])} ["!(url != \"http://x\") || (m[1:][0])"]
assume "G F !waiting(out)"
requires ["n >= 0" "c != '\"' && s != \"//\""]
ensures ["!(n > 0) || (result == old(n))"]
decreases ["min(a, b)" "n"]
["it's tested, see https://example.com/x" "2delay" "Read" "time.Sleep" "T.next" "list.Element.prev"] math=true
`
	for name, src := range map[string]string{
		"clean":           everything,
		"space":           strings.ReplaceAll(everything, "//fair:", "// fair:"),
		"tabs":            strings.NewReplacer("//fair:prove ", "//\tfair:prove\t", "ints ", "ints\t\t").Replace(everything),
		"no-break spaces": strings.NewReplacer("//fair:prove ", "//\u00a0fair:prove\u00a0").Replace(everything),
		"letter case":     strings.NewReplacer("fair:prove", "FAIR:Prove", "fair:term", "Fair:TERM", "math", "Math").Replace(everything),
		"CRLF":            strings.ReplaceAll(everything, "\n", " \r\n"),
		"byte-order mark": "\ufeff" + everything,
		"remarks":         strings.ReplaceAll(everything, "\n", ` // it's "so`+"\n"),
	} {
		if got := scanClean(t, src).summary(t); got != want {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestAutomaton(t *testing.T) {
	s := scanClean(t, "package p\n//fair:automaton answers.hoa\n//fair:automaton again: \"./answers.hoa\" // why\nfunc F()")
	for _, fn := range s.Funcs {
		c := fn.Claims[0]
		if c.Name != "answers.hoa" || fn.Claims[1].Name != "again" || c.Path != fn.Claims[1].Path {
			t.Errorf("got claims %+v and %+v", c, fn.Claims[1])
		}
		if want := []string{"recv(in)", "{n > 0}"}; !slices.Equal(c.Automaton.Props, want) {
			t.Errorf("got propositions %q, want %q", c.Automaton.Props, want)
		}
		if operand := c.Atoms[1].Expr.Syntax.(*ast.BinaryExpr).Y; !strings.HasPrefix(s.textAt(operand.Pos()), "answers.hoa") {
			t.Errorf("a part of the atom is at %v", s.fset.Position(operand.Pos()))
		}
	}
}

// Each event is named for the statements before and after it in its list: calls
// by their names, others as x, and nothing at either end.
const events = `package p

var v = func() { //fair:event _a
	a()
}

func F() {
	//fair:event _a
	a() //fair:event a_x
	if c { //fair:event _
	} else { //fair:event _b
		b()
		//fair:event b_
	} //fair:event x_x
	switch x := y.(type) {
	case int: //fair:event _
	case string:
		//fair:event _c
		c()
	//fair:event c_
	default:
		//fair:event _
	}
	select {
	case <-ch:
		d(func() {
			//fair:event _
		}) //fair:event d_
	}
	switch f(func() { //fair:event _
	}) {
	}
	e()
outer:
	//fair:event e_x
	for { //fair:event _x
		continue outer
	}
again:
	//fair:event x_x_again
	goto again
end:
	//fair:event x_x
}
`

func TestEvents(t *testing.T) {
	s := scanClean(t, events)
	if want := strings.Count(events, "//fair:"); len(s.Events) != want {
		t.Fatalf("got %d events, want %d", len(s.Events), want)
	}
	for i, e := range s.Events {
		name := func(i int) string {
			if i < 0 || i >= len(*e.List) {
				return ""
			}
			if call, ok := (*e.List)[i].(*ast.ExprStmt); ok {
				return s.textAt(call.Pos())[:1]
			}
			return "x"
		}
		got := name(e.Index-1) + "_" + name(e.Index)
		if e.Label != nil {
			got += "_" + e.Label.Label.Name
		}
		if got != e.Name || (e.Func == nil) != (i == 0) {
			t.Errorf("%v: the event %s stands at %s, in %v", s.fset.Position(e.Pos), e.Name, got, e.Func)
		}
	}
}

func TestWarnings(t *testing.T) {
	for line, want := range map[string]string{
		"return //fair:event done":               "x.go:3:8: the event done never fires",
		"f() // count it //fair:event done":      "x.go:3:17: this is not read as a directive",
		"//nolint:all //fair:invariant n > 0":    "x.go:3:14: this is not read as a directive",
		"// //fair:event off":                    "",
		"// See what //fair:event does for you.": "",
	} {
		got := scanClean(t, "package p\nfunc F() {\n"+line+"\n}").Warnings
		if !strings.Contains(fmt.Sprint(got), want) || (len(got) == 0) != (want == "") {
			t.Errorf("%s: got %v, want %q", line, got, want)
		}
	}
}

const hints = `package p

//fair:prove served: F done
func F() {
	//fair:invariant served: pending ==> left > 0
	// A comment between.
	//fair:decreases a[1:][0], b

	//fair:decreases served: left
	for left > 0 {
		//fair:invariant i >= 0
	rows:
		//fair:invariant j >= 0
		for range m {
		}
	}
	//fair:decreases n
retry:
	n--
}
`

func TestHints(t *testing.T) {
	s := scanClean(t, hints)
	var got []string
	for stmt, loop := range s.Loops {
		text := fmt.Sprintf("%T", stmt)
		for _, h := range slices.Concat(loop.Invariants, loop.Decreases) {
			text += " " + h.Claim + ":"
			for _, e := range h.Exprs {
				text += "<" + e.Text + ">"
			}
		}
		got = append(got, text)
	}
	slices.Sort(got)
	want := []string{
		"*ast.ForStmt served:<pending ==> left > 0> :<a[1:][0]><b> served:<left>",
		"*ast.LabeledStmt :<n>",
		"*ast.RangeStmt :<i >= 0> :<j >= 0>",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestHintsForTheClaimsOfCallers(t *testing.T) {
	callee := scanClean(t, "package p\nfunc G() {\n//fair:decreases served: n\nfor {}\n}")
	if errors := CheckHintClaims(callee.fset, []*File{callee.File}); len(errors) != 1 {
		t.Errorf("with no such claim: got %v", errors)
	}
	if errors := CheckHintClaims(callee.fset, []*File{callee.File, scanClean(t, hints).File}); len(errors) != 0 {
		t.Errorf("with the claim in another file: got %v", errors)
	}
}

// Each source has one fault, and a ^ where the error must point.
func TestErrors(t *testing.T) {
	doc := func(lines string) string { return lines + "\nfunc F() {}" }
	body := func(lines string) string { return "//fair:prove ok: F a\nfunc F() {\n" + lines + "\n}" }
	for src, want := range map[string]string{
		doc("^//fair:terminate"):                     `did you mean "terminates"?`,
		doc("^// fair:variant n"):                    `did you mean "decreases"?`,
		doc("^//fair:zzz"):                           "the directives are",
		doc("^//fair:"):                              "unknown directive",
		doc("^//fair: terminates"):                   `did you mean "//fair:terminates"?`,
		doc("^// fair : prove F a"):                  `did you mean "//fair:prove"?`,
		doc("^//fair terminates"):                    `did you mean "//fair:terminates"?`,
		doc("^//fairprove:terminates"):               `did you mean "//fair:terminates"?`,
		doc("^/* fair:terminates */"):                "/* */",
		doc("/*\r\n text\r\n ^* fair:noleaks\r\n*/"): "/* */",
		doc("//fair:terminates ^//fair:noleaks"):     "a line of its own",
		doc("//fair:terminates ^soon"):               "takes no argument",
		doc("//fair:noleaks\n^//fair:noleaks"):       "already has a claim",
		doc("^//fair:prove ensures: F a"):            "built-in claim",
		doc("^//fair:ignore"):                        "the name of a claim",
		doc("^//fair:ignore loops // why"):           "needs a reason",
		doc("^//fair:ignore terminates why"):         "no claim named",
		doc("^//fair:stops"):                         "0 named context parameters",
		doc("^//fair:closes"):                        "doc comment of a type",
		"//fair:closes ^Close()\ntype T int":         "one method",
		"^//fair:ignore loops why\ntype T int":       "only the claim closes",
		doc("//fair:prove^"):                         "expected a formula",
		doc("//fair:prove x: G(a -> F {n >^})"):      "expected operand",
		doc("//fair:prove □(¬a → ^X b)"):             "right behind an event",
		doc("//fair:assume ^x: F a"):                 "has no name",
		doc("//fair:requires n ^= 0"):                "==",
		doc("//fair:decreases a,^"):                  "expected a Go expression",
		doc("//fair:decreases ^ok: a"):               "names no claim",
		doc("^//fair:trusted // no reason"):          "needs a reason",
		doc("//fair:blocks ^Read()"):                 "name of a function",
		doc("//fair:blocks Read ^forever"):           "commas",
		doc("//fair:acyclic T.f, ^*T.next"):          "Node.next",
		doc("//fair:settles ^tok == EOF"):            "compares a field or a call",
		doc("//fair:settles ^p.tok > 0"):             "compares a field or a call",
		doc("//fair:settles p.tok ==^"):              "expected a Go expression",
		doc("//fair:ints ^maths"):                    `did you mean "math"?`,
		doc("//fair:rule ^rdealy"):                   `did you mean "rdelay"?`,
		doc("//fair:rule rb\n^//fair:rule rb"):       "only one",
		doc("//fair:automaton ^answer.hoa"):          `did you mean "answers.hoa"?`,
		doc("//fair:automaton ^."):                   "not a regular file",
		doc("//fair:automaton ^counts.hoa"):          "counts silent letters",
		doc("^//fair:event e"):                       "in a function's body",
		doc("^//fair:invariant true"):                "above a for statement",
		doc("^//fair:terminates\n"):                  "remove the blank line",
		"^//fair:terminates\ntype T int":             "types, variables",
		"^//fair:terminates\nvar f = func() {}":      "function literals",
		"func F() {} ^//fair:terminates":             "above the line with func",
		"func F() {}\n^//fair:terminates":            "doc comment",

		"type I interface {\n^//fair:terminates\nM()\n}":                "doc comment",
		"func F( ^//fair:event e\n) {}":                                 "in a function's body",
		body("^//fair:terminates\nf := func() {}"):                      "move it above func F",
		body("^//fair:event"):                                           "needs a name",
		body("//fair:event a ^b"):                                       "one name",
		body("//fair:event ^returned"):                                  "cannot name an event",
		body("f(1, ^//fair:event e\n2)"):                                "where a statement could stand",
		body("switch { ^//fair:event e\ndefault:\n}"):                   "where a statement could stand",
		body("select {\n^//fair:event e\n}"):                            "where a statement could stand",
		body("switch {\ncase a, ^//fair:event e\nb:\n}"):                "where a statement could stand",
		body("L:\n^//fair:event e\nfor { goto L; break L }"):            "between the label",
		body("^//fair:invariant true\nx := 1\nfor {}"):                  "above a for statement",
		body("for { ^//fair:decreases n\nfor {}\n}"):                    "on its own line",
		body("for {\n^//fair:invariant true\n}"):                        "above a for statement",
		body("^//fair:invariant okk: true\nfor {}"):                     `did you mean "ok"?`,
		body("//fair:decreases a\n^//fair:decreases b\nfor {}"):         "on one line",
		body("//fair:invariant a ==> ^<-ch\nfor {}"):                    "no side effects",
		doc("//fair:decreases " + strings.Repeat("a,", maxRank) + "^a"): "too many components",
	} {
		src = "package p\n\n" + src
		s := scan(t, strings.Replace(src, "^", "", 1))
		if len(s.errors) != 1 || s.errors[0].Pos.Offset != strings.Index(src, "^") || !strings.Contains(s.errors[0].Msg, want) {
			t.Errorf("%q: got %v, want %q", src, s.errors, want)
		}
	}
}

func TestErrorsInAutomata(t *testing.T) {
	for name, want := range map[string]string{
		"noatom.hoa":  `noatom.hoa:2:7: the proposition "x > 0" is not an atom`,
		"cobuchi.hoa": "cobuchi.hoa:3:15: co-Buchi acceptance",
	} {
		if s := scan(t, "package p\n//fair:automaton "+name+"\nfunc F()"); len(s.errors) != 1 || !strings.Contains(s.errors[0].Error(), want) {
			t.Errorf("%s: got %v, want %q", name, s.errors, want)
		}
	}
}

// FuzzScan checks that no source makes Scan panic, or pass over a directive in silence.
func FuzzScan(f *testing.F) {
	for _, seed := range []string{everything, events, hints} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, src string) {
		fset := token.NewFileSet()
		syntax, err := parser.ParseFile(fset, "testdata/x.go", src, parser.ParseComments)
		if err != nil || strings.Contains(strings.ToLower(src), "automaton") { // that would read files by any name
			return
		}
		file, errors := Scan(fset, syntax)
		written, read := 0, len(file.Events)
		for _, group := range syntax.Comments {
			for _, c := range group.List {
				if strings.HasPrefix(c.Text, "//fair:") {
					written++
				}
			}
		}
		for _, loop := range file.Loops {
			read += len(loop.Invariants) + len(loop.Decreases)
		}
		for decl := range file.Funcs {
			read += len(decl.Doc.List)
		}
		if len(errors) == 0 && read < written {
			t.Fatalf("%d directives, but only %d were read", written, read)
		}
	})
}
