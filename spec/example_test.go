package spec_test

import (
	"fmt"
	"go/parser"
	"go/token"
	"log"

	"github.com/fairprove/fairprove/spec"
)

func ExampleParseFormula() {
	f, err := spec.ParseFormula("always (recv(in) implies eventually {n>0})")
	fmt.Println(f, err)

	_, err = spec.ParseFormula("G(request -> eventualy reply)")
	fmt.Println(err)
	// Output:
	// G(recv(in) -> F {n > 0}) <nil>
	// column 14: unknown operator "eventualy"; did you mean "eventually"?
}

func ExampleFormula_Automaton() {
	f, err := spec.ParseFormula("G(request -> F reply)")
	if err != nil {
		log.Fatal(err)
	}
	a, err := f.Automaton()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(a.Atoms(), a.Deterministic())
	fmt.Println(a.Accepts(nil, [][]string{{"request"}, {}, {"reply"}}))
	fmt.Println(a.Accepts([][]string{{"request"}}, [][]string{{}}))
	// Output:
	// [request reply] true
	// true
	// false
}

func ExampleParseHOA() {
	// Acceptance on transitions is moved onto states.
	a, err := spec.ParseHOA("beat.hoa", []byte(`HOA: v1
		AP: 1 "beat"  Start: 0  Acceptance: 1 Inf(0)
		--BODY--
		State: 0  [0] 0 {0}  [!0] 0
		--END--`))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(a.HOA())
	// Output:
	// HOA: v1
	// States: 2
	// Start: 0
	// AP: 1 "beat"
	// acc-name: Buchi
	// Acceptance: 1 Inf(0)
	// properties: trans-labels explicit-labels state-acc deterministic
	// --BODY--
	// State: 0
	// [0] 1
	// [!0] 0
	// State: 1 {0}
	// [0] 1
	// [!0] 0
	// --END--
}

func ExampleClaims() {
	const src = `package relay

//fair:terminates
//fair:prove forwards: G(recv(in) -> F send(out))
//fair:assume F closed(in) & G F !waiting(out)
func Relay(in <-chan int, out chan<- int) {
	for v := range in {
		out <- v
	}
}`
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "relay.go", src, parser.ParseComments)
	if err != nil {
		log.Fatal(err)
	}
	claims, err := spec.Claims(fset, file)
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range claims {
		fmt.Println(fset.Position(c.Pos), c.Func.Name, c.Name, c.Formula, c.Assumes)
	}
	// Output:
	// relay.go:3:1 Relay terminates F exited [F closed(in) & G F !waiting(out)]
	// relay.go:4:1 Relay forwards G(recv(in) -> F send(out)) [F closed(in) & G F !waiting(out)]
}
