package difftest

import (
	_ "embed"
	"fmt"
	"go/types"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

//go:embed testdata/grammar.txt
var grammarText string

// A rule is one line of the grammar.
type rule struct {
	text     string
	features []string
}

// grammar holds the rules by "SORT KIND".
var grammar, features = readGrammar()

func readGrammar() (map[string][]rule, []string) {
	rules, all := map[string][]rule{}, map[string]bool{}
	var header []string
	for line := range strings.Lines(grammarText) {
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == '#':
		case strings.HasPrefix(line, "== "):
			header = strings.Fields(line)[1:]
			for _, feature := range header[2:] {
				all[feature] = true
			}
		default:
			section := header[0] + " " + header[1]
			rules[section] = append(rules[section], rule{line, header[2:]})
		}
	}
	return rules, slices.Sorted(maps.Keys(all))
}

var integerTypes = []string{"int", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"}

// A sample is one random function with its helpers, and the inputs to run it on.
type sample struct {
	seed     uint64
	name     string
	source   string
	inputs   []input
	features []string
	// entryMemory says that the function also takes pointers, which alias as its scalars say.
	entryMemory bool
	// rootLines is the last line of the function in its file. The helpers follow.
	rootLines int
}

type input struct {
	a, b int64
	c    bool
}

type generator struct {
	*rand.Rand
	*sample
	integers []string
	sparse   bool // probes leave out most variables, so that those can die or be sliced away
	names    int
	events   []string
	helpers  []string
	*function
}

// A function is the one that is being written.
type function struct {
	variables    map[string][]string
	declarations []string
	probes       bool // it may have some here
	inLiteral    bool
	depth        int // of helpers
}

func generate(seed uint64) *sample {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), sample: &sample{seed: seed, name: fmt.Sprint("F", seed)}}
	for range 1 + g.IntN(4) {
		g.features = append(g.features, choose(g, features))
	}
	if g.IntN(4) == 0 {
		g.features = append(g.features, "calls", "pointers")
	}
	g.integers = []string{"int", choose(g, integerTypes), choose(g, integerTypes)}
	g.entryMemory, g.sparse = g.IntN(3) == 0, g.IntN(3) == 0
	g.writeRoot()
	for range 4 {
		g.inputs = append(g.inputs, input{g.number(), g.number(), g.IntN(2) == 0})
	}
	return g.sample
}

func choose[T any](g *generator, among []T) T { return among[g.IntN(len(among))] }

func (g *generator) number() int64 {
	switch small := g.Int64N(7) - 2; g.IntN(4) {
	case 0:
		return int64(1)<<choose(g, []int{7, 8, 15, 16, 31, 32, 63}) + small
	case 1:
		return int64(g.Uint64()) >> g.IntN(64)
	default:
		return small
	}
}

// The memory that a root may be handed, what is known of it, and how it is then filled.
const (
	entryParameters = ", p *int, t, u *Rec, s []int, text string, m map[int]int"
	entryRequires   = `//fair:requires t != nil && u != nil && (t == u) == c && t != &record && u != &record && m != nil
//fair:requires len(s) == 2 && cap(s) == 3 && text == "aé"
//fair:requires a%4 == 0 ==> p == &s[1]
//fair:requires a%4 == 1 ==> p == &t.a
//fair:requires a%4 == 2 ==> p == &u.arr[1]
//fair:requires a%4 == 3 || a%4 < 0 ==> p == &Shared
`
	entryPrologue = "*t = Rec{a: 1, arr: [2]int{2, 3}}; *u = Rec{b: 4, next: t}; copy(s[:3], []int{5, 6, 7}); clear(m)\n"
)

func (g *generator) writeRoot() {
	g.function = &function{variables: map[string][]string{}, probes: true}
	parameters, requires, prologue := "", "", ""
	if g.entryMemory {
		parameters, requires, prologue = entryParameters, entryRequires, entryPrologue
		g.variables = map[string][]string{"ptr": {"p"}, "ref": {"t", "u"}, "slice": {"s"}, "str": {"text"}, "dict": {"m"}}
	}
	watched := g.expand(choose(g, []string{"@int < @int", "@int > 2", "Shared > @int", "@int%2 == 0", "*@ptr > 1", "@ref.a <= @ref.b"}), "int", 0)
	body := g.block(3+g.IntN(5), 2) + g.probe()
	claim := strings.Join(slices.Concat(g.events, []string{"begin", "returned", "panicked", "{" + watched + "}"}), " | ")
	g.source = fmt.Sprintf("//fair:prove F(%s)\n//fair:requires Env != nil\n%sfunc %s(a, b int64, c bool%s) int {\n"+
		"Shared, hidden, record, numbers = 0, 0, Rec{}, nil\n%s%s//fair:event begin // %s\n%sreturn 0\n}\n\n",
		claim, requires, g.name, parameters, prologue, strings.Join(g.declarations, ""), watched, body)
	g.rootLines = strings.Count(g.file(), "\n")
	g.source += strings.Join(g.helpers, "")
}

func (g *generator) helper() string {
	caller, name := g.function, fmt.Sprint("h", g.seed, g.newName())
	defer func() { g.function = caller }()
	g.function = &function{variables: map[string][]string{"ptr": {"p"}, "ref": {"t"}, "slice": {"s"}}, depth: caller.depth + 1, probes: g.IntN(2) == 0}
	body := g.block(1+g.IntN(3), 1)
	if g.probes {
		body += g.probe()
	}
	body += "return " + g.expression("int", 1)
	if g.IntN(2) == 0 {
		body = "if false { ballast() }\n" + body
	}
	g.helpers = append(g.helpers, fmt.Sprintf("func %s(a, b int64, c bool, p *int, t *Rec, s []int) int {\n%s%s\n}\n\n", name, strings.Join(g.declarations, ""), body))
	return name
}

func (g *generator) newName() string {
	g.names++
	return fmt.Sprint("v", g.names)
}

// rules lists the rules of a section that the sample may use here.
func (g *generator) rules(sort, kind string) (all []string) {
	sections := grammar[sort+" "+kind]
	if slices.Contains(integerTypes, kind) {
		sections = slices.Concat(sections, grammar[sort+" N"])
	}
	for _, r := range sections {
		// Code that could call itself might not end.
		recurs := g.inLiteral && strings.Contains(r.text, "@fn") || g.depth > 1 && strings.Contains(r.text, "$helper")
		if !recurs && !slices.ContainsFunc(r.features, func(f string) bool { return !slices.Contains(g.features, f) }) {
			all = append(all, r.text)
		}
	}
	return all
}

func (g *generator) block(statements, depth int) string {
	text := "\n"
	for range statements {
		kind := "any"
		if depth > 0 && g.IntN(3) == 0 {
			kind = "nest"
		}
		// The rules of the features come last, and get the better of two draws.
		rules := g.rules("stmt", kind)
		text += g.expand(rules[max(g.IntN(len(rules)), g.IntN(len(rules)))], choose(g, g.integers), depth) + "\n"
	}
	return text
}

func (g *generator) expression(kind string, depth int) string {
	rules := g.rules("expr", kind)
	if len(g.rules("var", kind)) > 0 && (depth <= 0 || len(rules) == 0) {
		return g.variable(kind)
	}
	integer := kind
	if !slices.Contains(integerTypes, kind) {
		integer = choose(g, g.integers)
	}
	return g.expand(choose(g, rules), integer, depth-1-g.IntN(2))
}

func (g *generator) variable(kind string) string {
	if known := g.variables[kind]; len(known) > 0 && g.IntN(1+len(known)*len(known)) > 0 {
		return choose(g, known)
	}
	value := g.expand(choose(g, g.rules("var", kind)), kind, 0)
	name := fmt.Sprint(kind, "_", len(g.variables[kind]))
	g.variables[kind] = append(g.variables[kind], name)
	g.declarations = append(g.declarations, fmt.Sprintf("%s := %s; _ = %[1]s\n", name, value))
	return name
}

var placeholder = regexp.MustCompile(`([$@])([A-Za-z]+\d*)(#\d)?(;?)`)

// expand fills in the placeholders of a rule, in which N is the type integer.
func (g *generator) expand(text, integer string, depth int) string {
	bound := map[string]string{}
	return placeholder.ReplaceAllStringFunc(text, func(written string) string {
		parts := placeholder.FindStringSubmatch(written)
		key, end := parts[1]+parts[2]+parts[3], parts[4]
		if bound[key] == "" || parts[3] == "" {
			bound[key] = g.fill(parts[1] == "@", parts[2], integer, depth)
		}
		if strings.HasSuffix(bound[key], "\n") {
			return bound[key]
		}
		return bound[key] + end
	})
}

func (g *generator) fill(isVariable bool, kind, integer string, depth int) string {
	switch kind {
	case "N":
		kind = integer
	case "M":
		kind = choose(g, g.integers)
	case "typeN":
		return integer
	case "edge":
		return g.edge(integer)
	case "id":
		return g.newName()
	case "helper":
		return g.helper()
	case "block":
		return g.block(1+g.IntN(2), depth-1)
	case "literal":
		defer func(probes, inLiteral bool) { g.probes, g.inLiteral = probes, inLiteral }(g.probes, g.inLiteral)
		g.probes, g.inLiteral = false, true
		return g.block(1+g.IntN(2), depth-1)
	case "probe", "event":
		if kind == "probe" && g.probes {
			return g.probe()
		}
		g.events = append(g.events, g.newName())
		return "//fair:event " + g.events[len(g.events)-1] + "\n"
	}
	if isVariable {
		return g.variable(kind)
	}
	return g.expression(kind, depth)
}

// edge returns a constant of the given type that is near one of its limits, or has some pattern of bits.
func (g *generator) edge(integer string) string {
	bits, err := strconv.Atoi(strings.TrimLeft(integer, "uint"))
	if err != nil {
		bits = 8 * int(types.SizesFor("gc", *arch).Sizeof(types.Typ[types.Int]))
	}
	pattern := choose(g, []uint64{0, 1 << (64 - bits), 1 << 63, 1<<63 - 1, 1<<64 - 1, 0xf0f0f0f0f0f0f0f0, 6 << (64 - bits), 0xfe << 56})
	if integer[0] == 'u' {
		return fmt.Sprint(pattern >> (64 - bits))
	}
	return fmt.Sprint("(", int64(pattern)>>(64-bits), ")")
}

// probe writes loops that are never entered, whose hints show the variables.
func (g *generator) probe() (text string) {
	shown, tested := []string{"Shared", "hidden", "record.a"}, []string(nil)
	if g.sparse {
		shown = []string{"b"}
	}
	for _, kind := range slices.Sorted(maps.Keys(g.variables)) {
		for _, name := range g.variables[kind] {
			if g.sparse && g.IntN(4) > 0 {
				continue
			}
			for _, e := range g.rules("show", kind) {
				shown = append(shown, strings.ReplaceAll(e, "@", name))
			}
			for _, e := range g.rules("test", kind) {
				tested = append(tested, strings.ReplaceAll(e, "@", name))
			}
		}
	}
	// The extractor keeps track only of the memory that code reads.
	text = "if a == 123456789 { switch b { "
	for i, e := range slices.Concat(tested, shown) {
		text += fmt.Sprintf("case %d: _ = %s; ", i, e)
	}
	text += "} }\n"
	for _, e := range tested {
		text += "//fair:invariant " + e + "\n"
	}
	const longestRank = 16
	for some := range slices.Chunk(shown, longestRank) {
		text += "//fair:decreases " + strings.Join(some, ", ") + "\n" + probeLoop + "\n"
	}
	return text
}

const probeLoop = "for false {}"
