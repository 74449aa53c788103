package carrier

const (
	runner   = "type runner# interface{ Run() }\nfunc (env env#) Run() { BODY }\n"
	writer   = "func (env env#) Write(buf# []byte) (int, error) { BODY; return len(buf#), nil }\n"
	reader   = "func (env env#) Read(buf# []byte) (int, error) { BODY; buf#[0] = 'x'; return 1, io.EOF }\n"
	stringer = "func (env env#) String() string { BODY; return \"\" }\n"
	isError  = "func (env#) Error() string { return \"\" }\n"
	pair     = "func (env#) Len() int { return 2 }\nfunc (env#) Swap(int, int) {}\nfunc (env env#) Less(int, int) bool { BODY; return false }\n"
	sequence = "func(yield func(int) bool) { held#(); yield(0) }"
)

// Carriers are all the ways to run a body.
var Carriers = []Carrier{
	// Calls.
	{Name: "closure", Fire: "held#()"},
	{Name: "helper", Decls: "func do#(env env#) { BODY }", Fire: "do#(held#)"},
	{Name: "method", Decls: "func (env env#) do() { BODY }", Fire: "held#.do()"},
	{Name: "method called Next", Decls: "func (env *env#) Next() bool { BODY; return true }", Type: "*env#", Make: "&ENV", Fire: "held#.Next()"},
	{Name: "method expression", Decls: runner, Fire: "runner#.Run(held#)"},
	{Name: "interface", Decls: runner, Type: "runner#", Make: "runner#(ENV)", Fire: "held#.Run()"},
	{Name: "assertion", Decls: runner, Type: "any", Make: "any(ENV)", Fire: "if r, ok := held#.(runner#); ok { r.Run() }"},
	{Name: "embedded interface", Decls: runner + "type outer# struct{ runner# }", Type: "runner#", Make: "runner#(&outer#{ENV})", Fire: "held#.Run()"},
	{Name: "bound interface method", Decls: runner, Type: "func()", Make: "runner#(ENV).Run", Fire: "held#()"},
	{Name: "function type", Decls: "type action# func()\nfunc (f action#) Run() { f() }", Type: "interface{ Run() }", Make: "action#(FUNC)", Fire: "held#.Run()"},

	// Generics.
	{Name: "generic function", Decls: "func do#[T any](_ T, env env#) { BODY }", Fire: "do#(0, held#)"},
	{Name: "generic constraint", Decls: runner + "func do#[R runner#](r R) { r.Run() }", Fire: "do#(held#)"},
	{Name: "generic calls generic", Decls: runner + "func do#[T, R any](_ T, r R) { any(r).(runner#).Run() }\nfunc via#[T any](x T) { do#([]T{x}, x) }", Fire: "via#(held#)"},
	{Name: "generic method", Decls: "type box#[F ~func()] struct{ f F }\nfunc (b *box#[F]) inner() { b.f() }\nfunc (b *box#[G]) outer() { b.inner() }", Type: "*box#[func()]", Make: "&box#[func()]{FUNC}", Fire: "held#.outer()"},

	// Tables.
	{Name: "slice table", Type: "[]func()", Make: "[]func(){nil, FUNC}", Fire: "held#[1]()"},
	{Name: "large table", Type: "[40]func()", Make: "[40]func(){39: FUNC}", Fire: "held#[39]()"},
	{Name: "map table", Type: "map[string]func()", Make: `map[string]func(){"do": FUNC}`, Fire: `held#["do"]()`},
	{Name: "package table", Decls: "func do#(env env#) { BODY }\nvar table# = map[string]func(env#){\"do\": do#}", Fire: `table#["do"](held#)`},
	{Name: "table of init", Decls: "func do#(env env#) { BODY }\nvar table# []func(env#)\nfunc init() { table# = append(table#, do#) }", Fire: "table#[0](held#)"},
	{Name: "reflect.Call", Fire: "reflect.ValueOf(held#).Call(nil)"},
	{Name: "reflect.Method", Decls: runner, Fire: "reflect.ValueOf(held#).Method(0).Call(nil)"},

	// Deferred calls.
	{Name: "defer", Fire: "func() { defer held#() }()"},
	{Name: "deferred method", Decls: runner, Type: "runner#", Make: "runner#(ENV)", Fire: "func() { defer held#.Run() }()"},
	{Name: "defer in a loop", Fire: "func() { for n# := 0; n# < 1; n#++ { defer held#() } }()"},
	{Name: "defer in a panic", Fire: "func() { defer func() { recover() }(); defer held#(); panic(0) }()", Catches: true},

	// Goroutines that are waited for.
	{Name: "go and channel", Fire: "done# := make(chan struct{}); go func() { held#(); close(done#) }(); <-done#", Catches: true, Waits: true},
	{Name: "go and WaitGroup", Fire: "var wg# sync.WaitGroup; wg#.Add(1); go func() { defer wg#.Done(); held#() }(); wg#.Wait()", Catches: true, Waits: true},
	{Name: "go and Mutex", Fire: "var mu# sync.Mutex; mu#.Lock(); go func() { held#(); mu#.Unlock() }(); mu#.Lock()", Catches: true, Waits: true},
	{Name: "go and Goexit", Fire: "done# := make(chan int); go func() { defer close(done#); defer held#(); runtime.Goexit() }(); <-done#", Catches: true, Waits: true},
	{Name: "worker", Fire: "jobs#, done# := make(chan func()), make(chan int); go func() { (<-jobs#)(); done# <- 1 }(); jobs# <- held#; <-done#", Catches: true, Waits: true},
	{Name: "WaitGroup.Go", Fire: "var wg# sync.WaitGroup; wg#.Go(held#); wg#.Wait()", Catches: true, Waits: true},
	{Name: "time.AfterFunc", Fire: "done# := make(chan int); time.AfterFunc(0, func() { held#(); close(done#) }); <-done#", Catches: true, Waits: true},
	{Name: "context.AfterFunc", Fire: "ctx#, cancel# := context.WithCancel(context.Background()); done# := make(chan int); context.AfterFunc(ctx#, func() { held#(); close(done#) }); cancel#(); <-done#", Catches: true, Waits: true},

	// Writers.
	{Name: "fmt.Fprint", Decls: writer, Fire: `fmt.Fprint(held#, "x")`},
	{Name: "io.WriteString", Decls: writer, Fire: `io.WriteString(held#, "x")`},
	{Name: "io.MultiWriter", Decls: writer, Type: "io.Writer", Make: "io.MultiWriter(ENV)", Fire: `held#.Write([]byte("x"))`},
	{Name: "bufio.Writer", Decls: writer, Type: "*bufio.Writer", Make: "bufio.NewWriter(ENV)", Fire: "held#.WriteByte('x'); held#.Flush()"},
	{Name: "log.Logger", Decls: writer, Type: "*log.Logger", Make: `log.New(ENV, "", 0)`, Fire: `held#.Print("x")`},
	{Name: "slog.Logger", Decls: writer, Type: "*slog.Logger", Make: "slog.New(slog.NewTextHandler(ENV, nil))", Fire: `held#.Info("x")`},
	{Name: "json.Encoder", Decls: writer, Type: "*json.Encoder", Make: "json.NewEncoder(ENV)", Fire: "held#.Encode(1)"},
	{Name: "csv.Writer", Decls: writer, Type: "*csv.Writer", Make: "csv.NewWriter(ENV)", Fire: `held#.Write([]string{"x"}); held#.Flush()`},
	{Name: "hex.NewEncoder", Decls: writer, Type: "io.Writer", Make: "hex.NewEncoder(ENV)", Fire: "held#.Write([]byte{1})"},
	{Name: "binary.Write", Decls: writer, Fire: "binary.Write(held#, binary.BigEndian, uint16(1))"},
	{Name: "Buffer.WriteTo", Decls: writer, Fire: `bytes.NewBufferString("x").WriteTo(held#)`},
	{Name: "io.TeeReader", Decls: writer, Fire: `io.TeeReader(strings.NewReader("x"), held#).Read(make([]byte, 1))`},
	{Name: "io.Copy to", Decls: writer, Fire: `io.Copy(held#, strings.NewReader("x"))`},

	// Readers.
	{Name: "io.ReadAll", Decls: reader, Fire: "io.ReadAll(held#)"},
	{Name: "io.ReadFull", Decls: reader, Fire: "io.ReadFull(held#, make([]byte, 1))"},
	{Name: "io.Copy from", Decls: reader, Fire: "io.Copy(io.Discard, held#)"},
	{Name: "io.LimitReader", Decls: reader, Type: "io.Reader", Make: "io.LimitReader(ENV, 1<<40)", Fire: "held#.Read(make([]byte, 1))"},
	{Name: "io.NopCloser", Decls: reader, Type: "io.ReadCloser", Make: "io.NopCloser(ENV)", Fire: "held#.Read(make([]byte, 1))"},
	{Name: "bufio.Reader", Decls: reader, Type: "*bufio.Reader", Make: "bufio.NewReader(ENV)", Fire: "held#.ReadString(0)"},
	{Name: "bufio.Scanner", Decls: reader, Fire: "bufio.NewScanner(io.MultiReader(held#)).Scan()"},
	{Name: "Buffer.ReadFrom", Decls: reader, Fire: "new(bytes.Buffer).ReadFrom(held#)"},
	{Name: "json.Decoder", Decls: reader, Fire: "json.NewDecoder(held#).Decode(new(int))"},
	{Name: "bufio.SplitFunc", Fire: `s# := bufio.NewScanner(strings.NewReader("x")); s#.Split(func(b []byte, _ bool) (int, []byte, error) { held#(); return len(b), b, nil }); s#.Scan()`},
	{Name: "rand.Source", Decls: "func (env#) Seed(int64) {}\nfunc (env env#) Int63() int64 { BODY; return 1 }", Type: "*rand.Rand", Make: "rand.New(ENV)", Fire: "held#.Intn(2)"},

	// String and Error.
	{Name: "String", Decls: stringer, Fire: "_ = fmt.Sprint(held#)", Catches: true},
	{Name: "String of an element", Decls: stringer, Type: "[]fmt.Stringer", Make: "[]fmt.Stringer{ENV}", Fire: `_ = fmt.Sprintf("%v", held#)`, Catches: true},
	{Name: "String of a field", Decls: stringer, Fire: "fmt.Fprint(io.Discard, &struct{ F any }{held#})", Catches: true},
	{Name: "String of a map value", Decls: stringer, Fire: `_ = fmt.Errorf("%s", map[int]env#{0: held#})`, Catches: true},
	{Name: "GoString", Decls: "func (env env#) GoString() string { BODY; return \"\" }", Fire: `_ = fmt.Sprintf("%\x23v", held#)`, Catches: true},
	{Name: "Format", Decls: "func (env env#) Format(fmt.State, rune) { BODY }", Fire: `_ = fmt.Appendf(nil, "%d", held#)`, Catches: true},
	{Name: "fmt.Scanner", Decls: "func (env env#) Scan(fmt.ScanState, rune) error { BODY; return nil }", Fire: `fmt.Sscan("x", held#)`, Catches: true},
	{Name: "Error", Decls: "func (env env#) Error() string { BODY; return \"\" }", Fire: `_ = fmt.Errorf("x: %w", held#)`, Catches: true},
	{Name: "Error of a join", Decls: "func (env env#) Error() string { BODY; return \"\" }", Type: "error", Make: "errors.Join(ENV, io.EOF)", Fire: "_ = held#.Error()"},
	{Name: "Is", Decls: isError + "func (env env#) Is(error) bool { BODY; return false }", Type: "error", Make: `fmt.Errorf("x: %w", &ENV)`, Fire: "_ = errors.Is(held#, io.EOF)"},
	{Name: "As", Decls: isError + "func (env env#) As(any) bool { BODY; return false }", Fire: "_ = errors.As(held#, new(*strconv.NumError))"},
	{Name: "Unwrap", Decls: isError + "func (env env#) Unwrap() error { BODY; return nil }", Fire: "_ = errors.Unwrap(held#)"},
	{Name: "LogValue", Decls: "func (env env#) LogValue() slog.Value { BODY; return slog.IntValue(1) }", Type: "slog.Value", Make: "slog.AnyValue(ENV)", Fire: "held#.Resolve()", Catches: true},
	{Name: "Context.Value", Decls: "type ctx# struct{ context.Context; env env# }\nfunc (c ctx#) Value(any) any { c.env.do(); return nil }\nfunc (env env#) do() { BODY }", Type: "context.Context", Make: "context.WithValue(ctx#{context.Background(), ENV}, 1, 1)", Fire: "held#.Value(2)"},

	// Marshalers.
	{Name: "MarshalJSON", Decls: "func (env env#) MarshalJSON() ([]byte, error) { BODY; return []byte{'1'}, nil }", Fire: "json.Marshal(held#)"},
	{Name: "MarshalText of a field", Decls: "func (env env#) MarshalText() ([]byte, error) { BODY; return nil, nil }", Fire: "json.Marshal(struct{ F []env# }{[]env#{held#}})"},
	{Name: "UnmarshalJSON", Decls: "func (env *env#) UnmarshalJSON([]byte) error { BODY; return nil }", Type: "*env#", Make: "&ENV", Fire: "json.Unmarshal([]byte{'1'}, held#)"},
	{Name: "MarshalXML", Decls: "func (env env#) MarshalXML(*xml.Encoder, xml.StartElement) error { BODY; return nil }", Fire: "xml.Marshal(held#)"},
	{Name: "flag.Value", Decls: "func (env#) String() string { return \"\" }\nfunc (env env#) Set(string) error { BODY; return nil }", Fire: `var set# flag.FlagSet; set#.Var(held#, "x", ""); set#.Set("x", "1")`},

	// Comparators and other function arguments.
	{Name: "sort.Sort", Decls: pair, Fire: "sort.Sort(held#)"},
	{Name: "sort.Reverse", Decls: pair, Type: "sort.Interface", Make: "sort.Reverse(ENV)", Fire: "sort.IsSorted(held#)"},
	{Name: "heap.Init", Decls: pair + "func (env#) Push(any) {}\nfunc (env#) Pop() any { return nil }", Fire: "heap.Init(held#)"},
	{Name: "sort.Slice", Fire: "sort.Slice([]int{1, 2}, func(int, int) bool { held#(); return false })"},
	{Name: "sort.Search", Fire: "sort.Search(1, func(int) bool { held#(); return true })"},
	{Name: "slices.SortFunc", Fire: "slices.SortFunc([]int{1, 2}, func(int, int) int { held#(); return 0 })"},
	{Name: "slices.ContainsFunc", Fire: "_ = slices.ContainsFunc([]int{1}, func(int) bool { held#(); return true })"},
	{Name: "maps.DeleteFunc", Fire: "maps.DeleteFunc(map[int]int{1: 1}, func(int, int) bool { held#(); return true })"},
	{Name: "strings.Map", Fire: `_ = strings.Map(func(r rune) rune { held#(); return r }, "x")`},
	{Name: "strings.IndexFunc", Fire: `_ = strings.IndexFunc("x", func(rune) bool { held#(); return true })`},
	{Name: "bytes.TrimLeftFunc", Fire: "_ = bytes.TrimLeftFunc([]byte{'x'}, func(rune) bool { held#(); return false })"},
	{Name: "ring.Do", Fire: "ring.New(1).Do(func(any) { held#() })"},
	{Name: "sync.Once", Fire: "new(sync.Once).Do(held#)", Waits: true},
	{Name: "sync.OnceFunc", Fire: "sync.OnceFunc(held#)()", Catches: true, Waits: true},
	{Name: "sync.Pool", Decls: "func (env env#) make() any { BODY; return nil }", Type: "*sync.Pool", Make: "&sync.Pool{New: ENV.make}", Fire: "held#.Get()"},
	{Name: "sync.Map", Fire: "var m# sync.Map; m#.Store(1, 1); m#.Range(func(_, _ any) bool { held#(); return true })", Waits: true},

	// Iterators.
	{Name: "range over an iterator", Fire: "for range " + sequence + " {}", Since: "1.23"},
	{Name: "body of a range", Fire: "for range slices.Values([]int{1}) { held#() }", Since: "1.23"},
	{Name: "body of a range over words", Fire: `for range strings.FieldsSeq("x") { held#() }`, Since: "1.23"},
	{Name: "slices.Collect", Fire: "_ = slices.Collect(iter.Seq[int](" + sequence + "))"},
	{Name: "iter.Pull", Fire: "next#, stop# := iter.Pull(iter.Seq[int](" + sequence + ")); next#(); stop#()", Catches: true, Waits: true},
	{Name: "stop of iter.Pull", Fire: "next#, stop# := iter.Pull(iter.Seq[int](func(yield func(int) bool) { yield(0); held#() })); next#(); stop#()", Catches: true, Waits: true},
}
