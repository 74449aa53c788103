package carrier

const errorBox = "type box# struct{ v ELEM }\nfunc (*box#) Error() string { return \"\" }"

// Conduits are all the ways to hand on a value.
var Conduits = []Conduit{
	{Name: "array", Type: "[2]ELEM", Put: "held[1] = v", Get: "return held[1]"},
	{Name: "large array", Type: "[40]ELEM", Put: "held[7] = v", Get: "return held[7]"},
	{Name: "large struct", Type: "struct{ pad [50]int; v ELEM }", Put: "held.v = v", Get: "return held.v"},
	{Name: "append", Type: "[]ELEM", Put: "held = append(held, v)", Get: "return held[len(held)-1]"},
	{Name: "long copy", Type: "[]ELEM", Put: "held = make([]ELEM, 30); copy(held, []ELEM{29: v})", Get: "return held[29]"},
	{Name: "loop", Type: "[]ELEM", Put: "for len(held) < 5 { held = append(held, v) }", Get: "return held[4]"},
	{Name: "slices.Clone", Type: "[]ELEM", Put: "held = slices.Clone([]ELEM{v})", Get: "return slices.Concat(held, held)[1]"},
	{Name: "map value", Type: "map[string]ELEM", Put: `held = map[string]ELEM{"k": v}`, Get: `return held["k"]`},
	{Name: "map with float keys", Type: "map[float64]ELEM", Put: "held = map[float64]ELEM{0.5: v}", Get: "return maps.Clone(held)[0.5]"},
	{Name: "map key", Type: "map[ELEM]bool", Put: "held = map[ELEM]bool{v: true}", Get: "var v ELEM; for v = range held {}; return v"},
	{Name: "map key in an interface", Type: "map[any]bool", Put: "held = map[any]bool{v: true}", Get: "var v any; for v = range held {}; return v.(ELEM)"},
	{Name: "interface", Type: "any", Put: "held = v", Get: "return held.(ELEM)"},
	{Name: "closure", Type: "func() ELEM", Put: "held = func() ELEM { return v }", Get: "return held()"},
	{Name: "recursion", Decls: "func same#(v ELEM, n int) ELEM { if n > 0 { return same#(v, n-1) }; return v }", Type: "ELEM", Put: "held = same#(v, 9)", Get: "return held"},
	{Name: "generic", Decls: "type box#[T any] struct{ v T }\nfunc (b *box#[T]) get() T { return b.v }", Type: "interface{ get() ELEM }", Put: "held = &box#[ELEM]{v}", Get: "return held.get()"},
	{Name: "panic", Type: "any", Put: "defer func() { held = recover() }(); if held == nil { panic(v) }", Get: "return held.(ELEM)"},
	{Name: "channel", Type: "chan ELEM", Put: "held = make(chan ELEM, 1); held <- v", Get: "v := <-held; held <- v; return v", Waits: true},
	{Name: "goroutine", Type: "ELEM", Put: "c := make(chan ELEM); go func() { c <- v }(); held = <-c", Get: "return held", Waits: true},
	{Name: "context value", Decls: "type key# struct{}", Type: "context.Context", Put: "held = context.WithValue(context.Background(), key#{}, v)", Get: "return held.Value(key#{}).(ELEM)"},
	{Name: "context cause", Decls: errorBox, Type: "context.Context", Put: "held, cancel := context.WithCancelCause(context.Background()); cancel(&box#{v})", Get: "return context.Cause(held).(*box#).v", Waits: true},
	{Name: "wrapped error", Decls: errorBox, Type: "error", Put: `held = fmt.Errorf("x: %w", &box#{v})`, Get: "var b *box#; errors.As(held, &b); return b.v"},
	{Name: "atomic.Value", Type: "*atomic.Value", Put: "held = new(atomic.Value); held.Store(v)", Get: "return held.Load().(ELEM)", Waits: true},
	{Name: "atomic.Pointer", Type: "*atomic.Pointer[ELEM]", Put: "held = new(atomic.Pointer[ELEM]); held.Store(&v)", Get: "return *held.Load()", Waits: true},
	{Name: "sync.Map", Type: "*sync.Map", Put: "held = new(sync.Map); held.Store(1, v)", Get: "v, _ := held.Load(1); return v.(ELEM)", Waits: true},
	{Name: "sync.OnceValue", Type: "func() ELEM", Put: "held = sync.OnceValue(func() ELEM { return v })", Get: "return held()", Waits: true},
	{Name: "list", Type: "*list.List", Put: "held = list.New(); held.PushBack(v)", Get: "return held.Front().Value.(ELEM)"},
	{Name: "reflect", Type: "reflect.Value", Put: "held = reflect.ValueOf(v)", Get: "return held.Interface().(ELEM)"},
	{Name: "reflect.Set", Type: "ELEM", Put: "reflect.ValueOf(&held).Elem().Set(reflect.ValueOf(v))", Get: "return held"},
	{Name: "slog.Attr", Type: "slog.Attr", Put: `held = slog.Any("k", v)`, Get: "return held.Value.Any().(ELEM)"},
	{Name: "unsafe", Type: "unsafe.Pointer", Put: "held = unsafe.Pointer(&v)", Get: "return *(*ELEM)(held)"},
}
