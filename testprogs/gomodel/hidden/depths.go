package hidden

import (
	"errors"
)

type fork struct{ kids [2]*fork }

// want: refuted
//
//fair:acyclic fork.kids
//fair:terminates
func ArrayAndFirstElement(n *fork) {
	for n != nil {
		kids, first := n.kids[:], &n.kids[0]
		if isSet(first) {
			n = kids[1]
		}
	}
}

func isSet(link **fork) bool { return *link != nil }

type (
	hook   struct{ next *hooked }
	hooked struct{ hook hook }
)

// want: refuted
//
//fair:acyclic hook.next
//fair:terminates
func TiedInInnerStruct(h *hook) {
	for h.next != nil {
		n := h.next
		n.hook.next = n
		h = &n.hook
	}
}

type knot struct {
	next *knot
	kids map[int]*knot
}

func tiedByValue() *knot {
	heavy()
	var k knot
	k = knot{next: &k}
	return &k
}

// want: refuted
// open: the callee is summarised
//
//fair:acyclic knot.next
//fair:terminates
func WalksWholeStore() {
	for k := tiedByValue(); k != nil; k = k.next {
	}
}

func tiedByMap() *knot {
	heavy()
	kids := map[int]*knot{}
	k := &knot{kids: kids}
	kids[0] = k
	return k
}

// want: refuted
// open: the callee is summarised
//
//fair:acyclic knot.kids
//fair:terminates
func WalksMapEntry() {
	for k := tiedByMap(); k != nil; k = k.kids[0] {
	}
}

func cause(err error) error {
	heavy()
	return errors.Unwrap(err)
}

// want: refuted
// open: the callee is summarised
//
//fair:acyclic error
//fair:terminates
func UnwrapsNil(err, target error) {
	for err != target {
		err = cause(err)
	}
}
