package unannotated

import (
	"errors"
	"go/ast"
)

type forked struct {
	key  int
	kids [2]*forked
}

// want: conditional
// open: the condition speaks of the module itself
func FindInArray(n *forked, key int) *forked {
	for n != nil && n.key != key {
		n = n.kids[min(max(key-n.key, 0), 1)]
	}
	return n
}

type Trie struct{ Kids [4][]*Trie }

// want: conditional
func CountTrie(t *Trie) (n int) {
	for _, kids := range t.Kids {
		for _, kid := range kids {
			n += CountTrie(kid)
		}
	}
	return n + 1
}

type Tree struct {
	Key         int
	Left, Right *Tree
}

// want: conditional
func Slot(p **Tree, key int) **Tree {
	for *p != nil {
		if key < (*p).Key {
			p = &(*p).Left
		} else {
			p = &(*p).Right
		}
	}
	return p
}

// want: refuted
// open: a client cannot call it
func slotGrowsAhead(p **Tree) {
	for *p != nil {
		p = &(*p).Left
		*p = new(Tree)
	}
}

type cursor struct{ at *Tree }

// want: conditional
func (c *cursor) first() {
	for c.at.Left != nil {
		c.at = c.at.Left
	}
}

// want: conditional
// open: the condition speaks of the module itself
func Mirror(t *Tree) *Tree {
	if t != nil {
		t.Left, t.Right = Mirror(t.Right), Mirror(t.Left)
	}
	return t
}

// want: conditional
// open: the condition speaks of the module itself
func Rewrite(e ast.Expr) ast.Expr {
	switch e := e.(type) {
	case *ast.BinaryExpr:
		e.X = Rewrite(e.X)
		e.Y = Rewrite(e.Y)
	case *ast.CallExpr:
		for i, arg := range e.Args {
			e.Args[i] = Rewrite(arg)
		}
	}
	return e
}

// want: conditional
func Operands(e ast.Expr) int {
	if binary, ok := ast.Unparen(e).(*ast.BinaryExpr); ok {
		return Operands(binary.X) + Operands(binary.Y)
	}
	return 1
}

// Unparen may give its argument back.
//
// want: refuted
// open: a client cannot call it
func unparenAgain(e ast.Expr) {
	for e != nil {
		e = ast.Unparen(e)
	}
}

func leftOrNil(t *Tree) *Tree {
	for range t.size() {
	}
	if t == nil {
		return nil
	}
	return t.Left
}

func (t *Tree) size() int { return 3 }

// It goes on at nil.
//
// want: refuted
// open: a client cannot call it
func pastTheEnd(t *Tree, stop *Tree) {
	for t != stop {
		t = leftOrNil(t)
	}
}

// want: conditional
func RootCause(err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err
}

type group struct {
	head  member
	items []member
}

type member struct{ value Expr }

func (*group) isExpr()  {}
func (*member) isExpr() {}

// want: conditional
// open: the condition speaks of the module itself
func walkParts(e Expr) {
	switch e := e.(type) {
	case *group:
		walkParts(&e.head)
		for i := range e.items {
			walkParts(&e.items[i])
		}
	case *member:
		walkParts(e.value)
	}
}

// want: conditional
func MarkTables(table map[string]any) {
	for key := range table {
		if inner, ok := table[key].(map[string]any); ok {
			MarkTables(inner)
		}
		if list, ok := table[key].([]map[string]any); ok {
			for _, inner := range list {
				MarkTables(inner)
			}
		}
	}
}

// want: conditional
func CopyValue(v any) any {
	list, ok := v.([]any)
	if !ok {
		return v
	}
	copied := make([]any, len(list))
	for i := range list {
		copied[i] = CopyValue(list[i])
	}
	return copied
}

type linked struct{ next, prev *linked }

// No list is free of circles along both of its links.
//
// want: refuted
// open: no client can call it
func thereAndBack(n *linked) {
	for n.next != nil {
		n = n.next
	}
	for n.prev != nil {
		n = n.prev
	}
}

// want: proved
func CountNodes(file *ast.File) (n int) {
	for range ast.Preorder(file) {
		n++
	}
	return n
}

// want: refuted
// open: the iterator is not followed
func ResetWhileWalking(file *ast.File) {
	for i := 0; i < 3; i++ {
		for range ast.Preorder(file) {
			i = 0
		}
	}
}
