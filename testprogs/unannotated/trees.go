package unannotated

// An Expr is part of a syntax tree.
type Expr interface{ isExpr() }

// The kinds of expressions.
type (
	Binary struct{ X, Y Expr }
	Name   struct{ Text string }
	Record struct{ Fields []*Field }
	Field  struct {
		Names  []*Name
		Values []Expr
	}
)

func (*Binary) isExpr() {}
func (*Name) isExpr()   {}
func (*Record) isExpr() {}

// want: conditional
// open: generic values are approximate
func visitAll[E Expr](list []E, see func(Expr)) {
	for _, e := range list {
		visit(e, see)
	}
}

// want: conditional
func visit(e Expr, see func(Expr)) {
	see(e)
	switch e := e.(type) {
	case *Binary:
		visit(e.X, see)
		visit(e.Y, see)
	case *Record:
		for _, field := range e.Fields {
			visitAll(field.Names, see)
			for _, value := range field.Values {
				visit(value, see)
			}
		}
	}
}

// It passes on the node, and not its operand.
//
// want: refuted
// open: no client can call it
func revisit(e Expr) {
	if b, ok := e.(*Binary); ok {
		revisit(b.X)
		revisit(b)
	}
}

// It puts a new node between each one and its operand.
//
// want: refuted
// open: no client can call it
func deepen(e Expr) {
	if b, ok := e.(*Binary); ok {
		b.X = &Binary{X: b.X}
		deepen(b.X)
	}
}

// want: conditional
func CountValues(v any) (n int) {
	switch v := v.(type) {
	case []any:
		for _, element := range v {
			n += CountValues(element)
		}
	case map[string]any:
		for _, element := range v {
			n += CountValues(element)
		}
	}
	return n + 1
}

// It wraps the value again on its way down.
//
// want: refuted
// open: no client can call it
func rewrap(v any) {
	if list, ok := v.([]any); ok && len(list) > 0 {
		rewrap([]any{list[0]})
	}
}

// Each map is given a new one to descend into.
//
// want: refuted
// open: no client can call it
func nest(v any) {
	if m, ok := v.(map[string]any); ok && m != nil {
		m["next"] = map[string]any{}
		for _, element := range m {
			nest(element)
		}
	}
}

// The same, two levels ahead and in a slice.
//
// want: refuted
// open: no client can call it
func nestAhead(v any) {
	if list, ok := v.([]any); ok && len(list) > 0 {
		if inner, ok := list[0].([]any); ok && len(inner) > 0 {
			inner[0] = []any{nil}
			nestAhead(list[0])
		}
	}
}
