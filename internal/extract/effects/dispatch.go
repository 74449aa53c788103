package effects

import (
	"cmp"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// Callees is the one answer to what the dynamic calls of some code may run. It is immutable.
// Code from outside may always be among the callees too.
type Callees struct {
	// Direct holds the functions of the main module that the code calls itself, or through libraries.
	// All adds those that they call dynamically in turn. Both are in a fixed order.
	Direct, All []*ssa.Function
	// Polled is one of All that a library may call until it gets some answer, or nil. It is one of Direct if any of those is polled.
	Polled *ssa.Function
	// OnlyDirect is set if the code calls no library, so that Direct is all that it calls itself.
	OnlyDirect bool
	// Nested is set if one of All may call one of All dynamically, so that they may recur.
	Nested bool
	// Library is what the callees outside the main module do, and Effects what all the callees do.
	Library, Effects *Summary
	// Values makes the values that the calls go to.
	Values *Summary

	reached *Summary // the selectors that were looked up, and the values that they were looked up in
}

// Callees resolves the dynamic calls of s. Those go to the values of handed, or to those of made if handed is nil.
// The calls that the callees make go to any value of made, and to any that is made on the way.
func (a *Analysis) Callees(s, handed, made *Summary) *Callees {
	d := &Callees{Effects: Nothing(), Library: Nothing(), Values: Nothing(), reached: Nothing(), OnlyDirect: true}
	first := Nothing()
	first.addCalls(s)
	first.makes.addAll(s.makes)
	first.makes.addAll(cmp.Or(handed, made).makes)

	// direct holds the calls that no function of the main module stands in between of.
	direct, nested := Nothing(), Nothing()
	seen, isDirect := map[*ssa.Function]bool{}, map[*ssa.Function]bool{}
	var polled []*ssa.Function
	type taking struct {
		target
		caller *Summary
		polled bool
	}
	taken := map[taking]bool{}
	take := func(found []target, caller *Summary) {
		for _, t := range found {
			// Each round finds the targets of those before it again.
			key := taking{t, caller, caller.polls.has(t.selector)}
			if taken[key] {
				continue
			}
			taken[key] = true
			if d.Values.makes.add(t.value); t.forwards != nil || !a.program.InMainModule(t.fn) {
				effects := t.forwards
				if effects == nil {
					effects = a.ofLibraryValue(t.fn)
				}
				d.Library.Add(effects)
				d.OnlyDirect = d.OnlyDirect && caller == nested
				if caller.addCalls(effects); s.polls.has(t.selector) || caller.polls.has(t.selector) {
					caller.polls.addAll(effects.calls)
				}
				continue
			}
			fn := a.codeOf(t)
			if !seen[fn] {
				seen[fn], d.All = true, append(d.All, fn)
				d.Effects.Add(a.Of(fn))
				nested.addCalls(a.Of(fn))
			}
			if caller == nested {
				d.Nested = true
			} else if !isDirect[fn] {
				isDirect[fn], d.Direct = true, append(d.Direct, fn)
			}
			if s.polls.has(t.selector) && caller != nested || caller.polls.has(t.selector) {
				polled = append(polled, fn)
			}
		}
	}
	// A lookup is repeated only once there are more calls, or more values.
	sizes := map[*Summary][2]int{}
	lookUp := func(calls *Summary, values bitset, caller *Summary) {
		if size := [2]int{calls.size() + caller.size(), values.count()}; sizes[calls] != size {
			sizes[calls] = size
			take(a.matching(calls, values), caller)
		}
	}
	take(a.matching(first, first.makes), direct)
	values := slices.Clone(first.makes)
	values.addAll(made.makes)
	for size := -1; size != direct.size()+nested.size()+values.count(); {
		size = direct.size() + nested.size() + values.count()
		if handed == nil {
			lookUp(first, values, direct)
		}
		lookUp(direct, values, direct)
		lookUp(nested, values, nested)
		d.Effects.Add(d.Library)
		values.addAll(d.Effects.makes)
	}
	if (s.Has(Walks) || d.Library.Has(Walks)) && d.Effects.Has(Rewires) {
		polled = append(polled, d.Direct...)
	}
	if polledDirectly := slices.DeleteFunc(slices.Clone(polled), func(fn *ssa.Function) bool { return !isDirect[fn] }); len(polledDirectly) > 0 {
		polled = polledDirectly
	}
	if polled != nil {
		d.Polled = slices.MinFunc(polled, inSourceOrder)
	}
	slices.SortFunc(d.Direct, inSourceOrder)
	slices.SortFunc(d.All, inSourceOrder)
	if d.reached.makes = values; handed == nil {
		d.reached.addCalls(first)
	}
	d.reached.addCalls(direct)
	d.reached.addCalls(nested)
	return d
}

func inSourceOrder(f, g *ssa.Function) int {
	if f == g || f.Pos() != g.Pos() {
		return cmp.Compare(f.Pos(), g.Pos())
	}
	// Wrappers and instances have the position of what they stand for. Their full names are dear.
	if order := cmp.Or(cmp.Compare(f.Name(), g.Name()), cmp.Compare(f.Synthetic, g.Synthetic)); order != 0 {
		return order
	}
	return cmp.Compare(f.String(), g.String())
}

// Outdates reports whether d would have more callees among the values that made makes.
func (a *Analysis) Outdates(made *Summary, d *Callees) bool {
	unseen := made.makes.without(d.reached.makes)
	return unseen != nil && a.matching(d.reached, unseen) != nil
}

// matching lists the targets of the calls of s among the given values.
func (a *Analysis) matching(s *Summary, among bitset) (all []target) {
	a.valueMu.Lock()
	defer a.valueMu.Unlock()
	called := s.calls.has
	selectors := s.calls.all
	if s.Has(CallsAnything) {
		// Reflection calls no unexported method, whose selector has its package in it.
		called = func(selector int) bool {
			return token.IsExported(a.names[selector]) || strings.HasPrefix(a.names[selector], "func")
		}
		selectors = func(yield func(int) bool) {
			for selector := range a.names {
				if (called(selector) || s.calls.has(selector)) && !yield(selector) {
					return
				}
			}
		}
	}
	for selector := range selectors {
		for _, t := range a.targets[selector] {
			if among.has(t.value) {
				all = append(all, t)
			}
		}
	}
	if !s.Has(Reflects) {
		return all
	}
	for value := range among.all {
		if b := a.boxes[value]; b != nil {
			for _, t := range a.partsOf(value, b) {
				if called(t.selector) {
					all = append(all, t)
				}
			}
		}
	}
	return all
}

// addCalls widens s by the dynamic calls of t.
func (s *Summary) addCalls(t *Summary) {
	s.Flags |= t.flags() & (Reflects | CallsAnything)
	s.calls.addAll(t.calls)
	s.polls.addAll(t.polls)
}

func (s *Summary) size() int { return s.calls.count() + s.polls.count() + int(s.Flags) }

// CallKey identifies all that [Analysis.Callees] reads of s.
func (s *Summary) CallKey() string {
	if s == nil {
		return ""
	}
	key := bitset{uint64(s.flags() & (Reflects | CallsAnything | Walks))}.appendTo(nil)
	return string(s.makes.appendTo(s.polls.appendTo(s.calls.appendTo(key))))
}

// AddValues widens s by the values that t makes, and reports whether any was new.
func (s *Summary) AddValues(t *Summary) bool {
	unseen := t.makes.without(s.makes)
	s.makes.addAll(unseen)
	return unseen != nil
}

// Found returns a summary that makes the values which s finds where the main module has stored them.
func (s *Summary) Found() *Summary { return &Summary{bounded: true, makes: s.finds} }

// find records that s may come by the given values without making them.
func (s *Summary) find(values bitset) {
	s.makes.addAll(values)
	s.finds.addAll(values)
}

// WithoutValues returns a summary that makes the calls of s, and nothing else.
func (s *Summary) WithoutValues() *Summary {
	calls := Only(s.flags() & Dynamic)
	calls.addCalls(s)
	return calls
}
