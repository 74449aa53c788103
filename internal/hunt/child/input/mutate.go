package input

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/fairprove/fairprove/internal/hunt/child/probe"
	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// A Mutator makes new inputs, and varies old ones.
type Mutator struct {
	*Catalog
	*rand.Rand
	Words   [][]byte // constants of the code
	Numbers []uint64
	Samples [][]byte // from tests

	learned [][]byte // texts of the inputs that were kept
	tokens  tokens
	hints   []probe.Comparison
	list    []node
	budget  int // the recipes that may still be made
}

const (
	maxDepth = 4
	maxSteps = 12
	maxParts = 24
	maxAgain = 64
	maxSize  = 2 * maxText
)

func pick[T any](m *Mutator, list []T) T { return list[m.IntN(len(list))] }

func (m *Mutator) oneIn(n int) bool { return m.IntN(n) == 0 }

// New returns a random input for a callable entry point.
func (m *Mutator) New(entry string) wire.Value {
	m.hints, m.list, m.budget = nil, m.list[:0], 60
	item := m.byName[entry]
	in := m.use(item, item.params, max(maxDepth, item.height()))
	in.Again = m.again(item)
	return in
}

func (m *Mutator) use(item *Item, params []*shape, depth int) wire.Value {
	v := wire.Value{Form: wire.Use, Name: item.Name, Parts: make([]wire.Value, len(params))}
	for i, p := range params {
		if v.Parts[i] = m.value(p, depth-1); v.Parts[i].Form == wire.Zero && !p.spared {
			v.Parts[i] = m.value(p, p.height)
		}
	}
	return v
}

// again favours repeating a method that takes little and can fail, as Next and Read do.
func (m *Mutator) again(item *Item) int {
	if item.Role&Method == 0 || m.oneIn(2) || len(item.params) > 2 && !m.oneIn(4) {
		return 0
	}
	return 1<<m.IntN(7) - 1
}

// value returns a recipe that is no deeper than depth.
func (m *Mutator) value(s *shape, depth int) wire.Value {
	if s.height >= impossible || s.height > depth {
		return wire.Value{}
	}
	m.budget--
	if m.budget < 0 {
		depth = s.height
	}
	var v wire.Value
	for v.Form == wire.Zero {
		switch way := m.IntN(4); {
		case way == 0 && s.literalHeight() <= depth:
			v = m.literal(s, depth)
		case way == 1 && len(s.boxes) > 0:
			if box := m.favourite(s.boxes); box.height <= depth && s.box(box.typ.String()) == box {
				v = wire.Value{Form: wire.Box, Name: box.typ.String(), Parts: []wire.Value{m.value(box, depth)}}
			} else if box.height <= depth {
				return wire.Value{} // two types of one name
			}
		case way > 1 && len(s.makers) > 0 && (len(s.boxes) == 0 || m.oneIn(8)):
			// A method, such as Clone, is a long way round to a value.
			if item := pick(m, s.makers); item.height() <= depth && (item.Role&Method == 0 || m.oneIn(4)) {
				v = m.use(item, item.params, depth)
			}
		}
	}
	for m.budget > 0 && depth > 1 && m.oneIn(3) && m.addStep(&v, s, depth-1) {
	}
	return v
}

// favourite prefers the first of a list, which the catalog puts in order of promise.
func (m *Mutator) favourite(boxes []*shape) *shape { return boxes[m.IntN(1+m.IntN(len(boxes)))] }

func (m *Mutator) literal(s *shape, depth int) wire.Value {
	v := wire.Value{Form: wire.Literal}
	switch kind := s.typ.Kind(); {
	case s.isText():
		v.Bytes = m.text()
	case len(s.parts) == 0:
		v.Number = m.number(s, 0)
	case kind == reflect.Pointer:
		v.Parts = []wire.Value{m.value(s.parts[0], depth)}
	case kind == reflect.Struct || kind == reflect.Func:
		v.Parts = make([]wire.Value, len(s.parts))
		for i, part := range s.parts {
			if depth > 0 && m.budget > 0 && m.IntN(len(s.parts)+2) < 3 {
				v.Parts[i] = m.value(part, depth-1)
			}
		}
	default:
		for n := m.IntN(4); n > 0 && depth > 0 && m.budget > 0; n-- {
			m.addElement(&v, s, depth-1)
		}
	}
	return v
}

func (m *Mutator) addElement(v *wire.Value, s *shape, depth int) {
	if n := len(v.Parts) + len(s.parts); n > maxParts || !s.takes(n) {
		return
	}
	var element []wire.Value
	for _, part := range s.parts {
		if part.height > depth {
			return
		}
		element = append(element, m.value(part, depth))
	}
	v.Parts = slices.Insert(v.Parts, len(s.parts)*m.IntN(len(v.Parts)/len(s.parts)+1), element...)
}

func (m *Mutator) addStep(v *wire.Value, s *shape, depth int) bool {
	var step wire.Value
	switch owner := s.pointee(); {
	case len(v.Steps) >= maxSteps || v.Form == wire.Zero:
		return false
	case owner != nil && len(owner.fields) > 0 && v.Form == wire.Use && m.byName[v.Name].Role&Datum == 0 && (len(s.methods) == 0 || m.oneIn(3)):
		// Only options are set. A client that rewires the links of a made value has itself to blame.
		i := m.IntN(len(owner.fields))
		if len(owner.parts[i].parts) > 0 && !owner.parts[i].isText() || owner.parts[i].height > 0 {
			return false
		}
		step = wire.Value{Form: wire.Assign, Name: owner.typ.Field(owner.fields[i]).Name, Parts: []wire.Value{m.value(owner.parts[i], 1)}}
	case len(s.methods) > 0:
		item := pick(m, s.methods)
		step = m.use(item, item.params[1:], depth)
		step.Again = m.again(item) & 7
	default:
		return false
	}
	v.Steps = slices.Insert(v.Steps, m.IntN(len(v.Steps)+1), step)
	return true
}

var floats = []float64{0, 1, -1, 0.5, 2, 10, 0.1, 100, math.NaN(), math.Inf(1), math.Inf(-1), 1e17, 1e-300}

func isFloat(s *shape) bool {
	return s.typ.Kind() == reflect.Float32 || s.typ.Kind() == reflect.Float64
}

// number returns a number, often a small one or one near old.
func (m *Mutator) number(s *shape, old uint64) uint64 {
	if isFloat(s) {
		return math.Float64bits(pick(m, floats))
	}
	bits := 8 * int(min(max(s.typ.Size(), 1), 8))
	switch m.IntN(10) {
	case 0:
		return -uint64(m.IntN(4))
	case 1:
		return 1<<m.IntN(bits) - uint64(m.IntN(2))
	case 2:
		return old + uint64(m.IntN(9)) - 4
	case 3:
		return old ^ 1<<m.IntN(bits)
	case 4:
		if len(m.Numbers) > 0 {
			return pick(m, m.Numbers) + uint64(m.IntN(3)) - 1
		}
	case 5:
		if len(m.hints) > 0 {
			return pick(m, m.hints).X + uint64(m.IntN(3)) - 1
		}
	case 6:
		return uint64(m.IntN(256))
	}
	return uint64(m.IntN(1 + m.IntN(12)))
}

// Vary returns a changed copy of an input. The hints are comparisons that the input led to.
func (m *Mutator) Vary(old *wire.Value, hints []probe.Comparison) wire.Value {
	m.hints = hints
	in := Clone(*old)
	for changes := 1 << m.IntN(3); changes > 0; changes-- {
		m.budget = 20
		m.list, _ = m.nodes(&in, m.list[:0])
		m.change(m.choose())
	}
	if size := Size(&in); size > maxSize && size > Size(old) {
		return *old
	}
	return in
}

// choose picks a recipe. Texts, where a parser's input is, are by far the likeliest.
func (m *Mutator) choose() node {
	chosen, total := m.list[0], 0
	for _, n := range m.list {
		weight := 2
		switch {
		case n.shape == nil && n.Form == wire.Use && m.byName[n.Name].Role&Method == 0:
			continue
		case n.Form == wire.Zero:
			weight = 1
		case n.Form == wire.Literal && n.shape.isText():
			weight = 12 + min(2*len(n.Bytes), 60)
		case n.Form == wire.Literal && len(n.shape.parts) == 0:
			weight = 4
		}
		if total += weight; m.IntN(total) < weight {
			chosen = n
		}
	}
	return chosen
}

func (m *Mutator) change(n node) {
	s := n.shape
	switch {
	case s == nil:
		m.changeCall(n)
	case n.Form == wire.Literal && s.isText() && (len(s.makers) == 0 || !m.oneIn(8)):
		n.Bytes = m.varyText(n.Bytes)
	case n.Form == wire.Literal && len(s.parts) == 0 && len(s.makers) == 0:
		n.Number = m.number(s, n.Number)
	case len(n.Steps) > 0 && m.oneIn(2):
		i := m.IntN(len(n.Steps))
		step := n.Steps[i]
		if m.oneIn(2) || len(n.Steps) >= maxSteps {
			n.Steps = slices.Delete(n.Steps, i, i+1)
		} else {
			n.Steps = slices.Insert(n.Steps, m.IntN(len(n.Steps)+1), Clone(step))
		}
	case !m.oneIn(4) && m.addStep(n.Value, s, maxDepth-1):
	case n.Form == wire.Literal && isList(s) && !m.oneIn(8):
		if at := len(s.parts) * m.IntN(len(n.Parts)/len(s.parts)+1); at < len(n.Parts) && m.oneIn(2) {
			n.Parts = slices.Delete(n.Parts, at, at+len(s.parts))
		} else {
			m.addElement(n.Value, s, maxDepth-1)
		}
	case s.optional() && !n.needed && s.typ.Kind() != reflect.Interface && m.oneIn(12):
		*n.Value = wire.Value{}
	default:
		m.remake(n)
	}
}

func isList(s *shape) bool {
	kind := s.typ.Kind()
	return len(s.parts) > 0 && !s.isText() && (kind == reflect.Slice || kind == reflect.Array || kind == reflect.Map)
}

// remake makes a value afresh, but hands on the longest text in it, which is what the search has invested in.
func (m *Mutator) remake(n node) {
	fresh := m.value(n.shape, max(maxDepth-1, n.shape.height))
	if old, heir := longestText(n.Value), longestText(&fresh); old != nil && heir != nil && !m.oneIn(4) {
		heir.Bytes = old.Bytes
	}
	*n.Value = fresh
}

func longestText(v *wire.Value) (longest *wire.Value) {
	if len(v.Bytes) > 0 {
		return v
	}
	for i := range v.Parts {
		if text := longestText(&v.Parts[i]); text != nil && (longest == nil || len(text.Bytes) > len(longest.Bytes)) {
			longest = text
		}
	}
	return longest
}

// changeCall repeats a method more or less often, or has the same call come before the last one.
func (m *Mutator) changeCall(n node) {
	if n.Form != wire.Use || m.byName[n.Name].Role&Method == 0 {
		return
	}
	if n == m.list[0] && m.oneIn(2) {
		if receiver := &n.Parts[0]; len(receiver.Steps) < maxSteps && receiver.Form != wire.Zero {
			receiver.Steps = append(receiver.Steps, Clone(wire.Value{Form: wire.Use, Name: n.Name, Parts: n.Parts[1:]}))
		}
		return
	}
	n.Again = m.IntN(1 + m.IntN(maxAgain))
}

// Learn makes the texts of a kept input available to all others.
func (m *Mutator) Learn(in *wire.Value) {
	const most = 1 << 13
	text := longestText(in)
	switch {
	case text == nil:
		return
	case len(m.learned) < most:
		m.learned = append(m.learned, text.Bytes)
	default:
		m.learned[m.IntN(most)] = text.Bytes
	}
}

// Modest reports whether the numbers of an input are too small to make a loop long by themselves.
func (c *Catalog) Modest(in *wire.Value) bool {
	const bound = 1 << 16
	list, _ := c.nodes(in, nil)
	return !slices.ContainsFunc(list, func(n node) bool {
		if n.Form != wire.Literal || n.shape.typ.Size() <= 2 || !isNumber(n.shape) {
			return false
		}
		size := math.Abs(new(Run).literal(n.Value, n.shape).Convert(reflect.TypeFor[float64]()).Float())
		return size > bound && !math.IsInf(size, 0) || 0 < size && size < 1.0/bound
	})
}

func isNumber(s *shape) bool { return reflect.Int <= s.typ.Kind() && s.typ.Kind() <= reflect.Float64 }
