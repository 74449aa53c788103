package concurrent

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// The contracts of container/list forget which element is where, and so which waiter a list of channels gives next.
// For a private list that is handed a sync object, the source is followed instead. The two give the fields different meanings,
// so all of a list's calls must go one way. They do: a site that escapes is private in no part of the last pass.

const listPackage = "container/list"

// followsList takes the calls of the methods of such a list and of its elements.
func (b *builder) followsList(c *exec.Call) bool {
	if flow.PackagePath(c.Callee) != listPackage || c.Callee.Signature.Recv() == nil || flow.PackagePath(b.Root) == listPackage || b.Flows.Of(c.Callee) == nil {
		return false
	}
	var objects []int
	for i, t := range c.Types {
		if elem := layout.Elem(t); elem != nil && (stdlib.IsNamed(elem, listPackage, "List") || stdlib.IsNamed(elem, listPackage, "Element")) {
			for _, id := range b.Cases(c.Args[i][0]) {
				if id != exec.NoObject {
					objects = append(objects, int(id))
				}
			}
		}
	}
	if len(c.Args) > 1 && b.isInterface(c.Types[1]) {
		value := &exec.Call{State: c.State, Args: c.Args[1:2], Types: c.Types[1:2]}
		if slices.ContainsFunc(value.Reachable(), func(id int) bool { return b.handles[b.siteOf(id)] }) {
			b.learnList(c.Args[0])
		}
	}
	switch name := c.Callee.Name(); {
	case (name == "Front" || name == "Back") && len(objects) == 1 && exec.IsPrivate(objects[0]) && b.fieldOf(c, c.Args[0], c.Types[0], "len")[0] == b.tb.Zero:
		// An empty list means the same both ways, and the contract would let it escape before its first element is seen.
	case !slices.ContainsFunc(objects, b.isFollowedList):
		return false
	case slices.ContainsFunc(objects, func(id int) bool { return !b.isFollowedList(id) }) || len(c.Stack) >= deepestStack:
		// It is mixed up with another list, so the next pass leaves both to the contracts.
		for i, arg := range c.Args {
			c.Escape(arg, c.Types[i])
		}
		return false
	}
	c.Enter()
	return true
}

func (b *builder) learnList(list exec.Value) {
	for _, id := range b.Cases(list[0]) {
		if site := b.siteOf(int(id)); exec.IsPrivate(site) && !b.IsTable(site) && !b.followedLists[site] {
			b.followedLists[site] = true
			b.Learn()
		}
	}
}

// isFollowedList reports whether the object id holds such a list, or is one of its elements.
func (b *builder) isFollowedList(id int) bool {
	if !exec.IsPrivate(id) || b.IsTable(id) {
		return false
	}
	made := b.ObjectAt(id).Instr
	return b.followedLists[b.siteOf(id)] || made != nil && flow.PackagePath(made.Parent()) == listPackage
}
