package input

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"unsafe"

	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// A Run follows the recipes of one input.
type Run struct {
	Catalog *Catalog
	// Entry names the function that is running.
	Entry string
	// Answers counts the calls of callbacks that have results, and Yields the values of iterators.
	Answers, Yields int64
	// Callbacks holds each callback by its address, with a pointer to its results.
	Callbacks map[unsafe.Pointer]any
	// HasContext says that the input holds a context.
	HasContext bool
	// MayRelent allows a call of [Run.Relent].
	MayRelent bool

	relented bool
	cancels  []context.CancelFunc
}

// Relent does what a client can to end a loop that waits for it: contexts end, and callbacks try other answers.
func (r *Run) Relent() {
	r.relented = true
	for _, cancel := range r.cancels {
		cancel()
	}
}

var errRefused = errors.New("a constructor failed")

// Do runs an input that fits the catalog. It reports false if that ended in a panic, or in a constructor's error.
func (r *Run) Do(in *wire.Value) (returned bool) {
	defer func() { _ = recover() }()
	item := r.Catalog.byName[in.Name]
	if item.Role&Method != 0 {
		r.repeat(item, r.value(&in.Parts[0], item.params[0]), in.Parts[1:], in.Again)
	} else {
		r.drain(r.call(item, nil, in.Parts))
	}
	return true
}

// call calls an item with the given arguments, and then those of the recipes.
func (r *Run) call(item *Item, args []reflect.Value, recipes []wire.Value) []reflect.Value {
	for i := range recipes {
		args = append(args, r.value(&recipes[i], item.params[len(args)]))
	}
	if r.Entry = item.Name; item.fn.Type().IsVariadic() {
		return item.fn.CallSlice(args)
	}
	return item.fn.Call(args)
}

func (r *Run) repeat(method *Item, receiver reflect.Value, recipes []wire.Value, again int) {
	for range again + 1 {
		results := r.call(method, []reflect.Value{receiver}, recipes)
		if failed(results) {
			return
		}
		r.drain(results)
	}
}

// failed reports whether the last result is an error, or false.
func failed(results []reflect.Value) bool {
	if len(results) == 0 {
		return false
	}
	last := results[len(results)-1]
	return last.Type() == errorType && !last.IsNil() || last.Type() == reflect.TypeFor[bool]() && !last.Bool()
}

func isIterator(t reflect.Type) bool {
	if t.Kind() != reflect.Func || t.NumIn() != 1 || t.NumOut() != 0 {
		return false
	}
	yield := t.In(0)
	return yield.Kind() == reflect.Func && yield.NumIn() <= 2 && yield.NumOut() == 1 && yield.Out(0) == reflect.TypeFor[bool]()
}

func (r *Run) drain(results []reflect.Value) {
	if len(results) == 0 || !isIterator(results[0].Type()) {
		return
	}
	more := true
	yield := r.callback(results[0].Type().In(0), &more, func(args []reflect.Value) []reflect.Value {
		r.Yields++
		// A client leaves the loop at an error, which may otherwise be given for ever.
		stop := len(args) == 2 && args[1].Type() == errorType && !args[1].IsNil()
		return []reflect.Value{reflect.ValueOf(!stop)}
	})
	results[0].Call([]reflect.Value{yield})
}

func (r *Run) callback(t reflect.Type, results any, body func([]reflect.Value) []reflect.Value) reflect.Value {
	fn := reflect.New(t)
	fn.Elem().Set(reflect.MakeFunc(t, body))
	if r.Callbacks == nil {
		r.Callbacks = map[unsafe.Pointer]any{}
	}
	r.Callbacks[*(*unsafe.Pointer)(fn.UnsafePointer())] = results
	return fn.Elem()
}

func (r *Run) value(v *wire.Value, s *shape) reflect.Value {
	var made reflect.Value
	switch v.Form {
	case wire.Literal:
		made = r.literal(v, s)
	case wire.Box:
		made = r.value(&v.Parts[0], s.box(v.Name))
	case wire.Use:
		item := r.Catalog.byName[v.Name]
		results := r.call(item, nil, v.Parts)
		if len(results) > 1 && failed(results) {
			panic(errRefused)
		}
		made = results[item.resultFor(s.typ)]
	default:
		return reflect.Zero(s.typ)
	}
	for i := range v.Steps {
		if step := &v.Steps[i]; step.Form == wire.Assign {
			field, index := s.field(step.Name)
			made.Elem().Field(index).Set(r.value(&step.Parts[0], field))
		} else {
			r.repeat(r.Catalog.byName[step.Name], made, step.Parts, step.Again)
		}
	}
	return made
}

func (r *Run) literal(v *wire.Value, s *shape) reflect.Value {
	pointer := reflect.New(s.typ)
	out := pointer.Elem()
	switch kind := s.typ.Kind(); {
	case s.buffer:
		out.SetBytes(make([]byte, bufferSize(v)))
	case kind == reflect.String:
		out.SetString(string(v.Bytes))
	case s.isText() && kind == reflect.Slice:
		out.SetBytes(slices.Clip(append([]byte{}, v.Bytes...)))
	case s.isText():
		copy(out.Bytes(), v.Bytes)
	case kind == reflect.Bool:
		out.SetBool(v.Number&1 != 0)
	case out.CanInt():
		out.SetInt(int64(v.Number))
	case out.CanUint():
		out.SetUint(v.Number)
	case out.CanFloat():
		out.SetFloat(math.Float64frombits(v.Number))
	case kind == reflect.Slice || kind == reflect.Array:
		if kind == reflect.Slice {
			out.Set(reflect.MakeSlice(s.typ, len(v.Parts), len(v.Parts)))
		}
		for i := range v.Parts {
			out.Index(i).Set(r.value(&v.Parts[i], s.parts[0]))
		}
	case kind == reflect.Map:
		out.Set(reflect.MakeMap(s.typ))
		for i := 0; i < len(v.Parts); i += 2 {
			out.SetMapIndex(r.value(&v.Parts[i], s.parts[0]), r.value(&v.Parts[i+1], s.parts[1]))
		}
	case kind == reflect.Struct:
		for i, index := range s.fields {
			if v.Parts[i].Form != wire.Zero {
				out.Field(index).Set(r.value(&v.Parts[i], s.parts[i]))
			}
		}
	case kind == reflect.Pointer:
		out.Set(reflect.New(s.typ.Elem()))
		out.Elem().Set(r.value(&v.Parts[0], s.parts[0]))
	case kind == reflect.Func:
		return r.constantFunc(v, s)
	default:
		out.Set(reflect.ValueOf(r.context()))
	}
	return out
}

func bufferSize(v *wire.Value) int { return 1 << (v.Number % 13) }

func (r *Run) context() context.Context {
	if r.HasContext = true; !r.MayRelent {
		return context.Background()
	}
	ctx, cancel := context.WithCancel(context.Background())
	r.cancels = append(r.cancels, cancel)
	return ctx
}

// constantFunc returns a callback that always gives the same results, until the run relents.
func (r *Run) constantFunc(v *wire.Value, s *shape) reflect.Value {
	results, state := make([]reflect.Value, len(s.parts)), make([]any, len(s.parts))
	for i, part := range s.parts {
		results[i] = reflect.New(part.typ).Elem()
		results[i].Set(r.value(&v.Parts[i], part))
		state[i] = results[i].Addr().Interface()
	}
	return r.callback(s.typ, &state, func([]reflect.Value) []reflect.Value {
		answer := slices.Clone(results)
		if len(answer) > 0 {
			r.Answers++
		}
		for i := 0; r.relented && i < len(answer); i++ {
			answer[i] = otherAnswer(answer[i], uint64(r.Answers)*0x9e3779b97f4a7c15>>(60-3*(i%16))&3)
		}
		return answer
	})
}

// otherAnswer returns, by choice, v, zero, or one of two other values of its type.
func otherAnswer(v reflect.Value, choice uint64) reflect.Value {
	other := reflect.New(v.Type()).Elem()
	switch {
	case choice == 0:
		return v
	case choice == 1:
	case v.Kind() == reflect.Bool:
		other.SetBool(true)
	case v.CanInt():
		other.SetInt(2*int64(choice) - 5)
	case v.CanUint():
		other.SetUint(1)
	case v.CanFloat():
		other.SetFloat(2*float64(choice) - 5)
	case v.Kind() == reflect.String:
		other.SetString("x")
	case v.Kind() == reflect.Pointer:
		other.Set(reflect.New(v.Type().Elem()))
	case v.Kind() == reflect.Slice:
		other.Set(reflect.MakeSlice(v.Type(), 1, 1))
	case reflect.TypeOf(errRefused).AssignableTo(v.Type()):
		other.Set(reflect.ValueOf(errRefused))
	}
	return other
}
