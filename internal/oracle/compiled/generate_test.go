package compiled

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A recipe determines a program. Each choice in it depends only on the seed and on its path from the root,
// so that one can be changed while the others stay.
type recipe struct {
	seed  uint64
	plain []string // the paths at which the first alternative is taken
}

// A program is a function with its declarations. Text in back quotes is only for the compiler.
type program struct {
	recipe
	name        string
	body, decls string
	open        bool     // its runs may differ on one input
	choices     []string // the paths at which it could be plainer
}

// maxDepth is how deep rules nest before they take their first alternative.
const maxDepth = 9

type generator struct {
	*program
	grammar grammar
	setup   string
	shared  map[string]string // the expansions of rules with a capital letter
	ids     int
}

func (g grammar) generate(number int, r recipe) *program {
	gen := &generator{program: &program{recipe: r, name: "P" + strconv.Itoa(number)}, grammar: g, shared: map[string]string{}}
	body := gen.expand("program", "")
	gen.body = gen.setup + body
	return gen.program
}

var ruleName = regexp.MustCompile(`\$[A-Za-z]+`)

func (g *generator) expand(rule, path string) string {
	if unicode.IsUpper(rune(rule[0])) {
		if _, ok := g.shared[rule]; !ok {
			g.shared[rule] = g.fill(g.choose(rule, rule), rule)
		}
		return g.shared[rule]
	}
	return g.fill(g.choose(rule, path), path)
}

func (g *generator) choose(rule, path string) alternative {
	alternatives := g.grammar[rule]
	if len(alternatives) == 0 {
		panic("the grammar has no rule " + rule)
	}
	if slices.Contains(g.plain, path) || strings.Count(path, "/") >= maxDepth {
		return alternatives[0]
	}
	total := 0
	for _, a := range alternatives {
		total += a.weight
	}
	i := 0
	for n := g.random(path).IntN(total); n >= alternatives[i].weight; i++ {
		n -= alternatives[i].weight
	}
	if i > 0 {
		g.choices = append(g.choices, path)
	}
	return alternatives[i]
}

func (r recipe) random(path string) *rand.Rand {
	hash := fnv.New64a()
	hash.Write([]byte(path))
	return rand.New(rand.NewPCG(r.seed, hash.Sum64()))
}

// fill expands the rules in an alternative. What they set up comes before what it does.
func (g *generator) fill(a alternative, path string) string {
	g.ids++
	id, seen := fmt.Sprintf("%s_%d", g.name[1:], g.ids), map[string]int{}
	fill := func(text string) string {
		return ruleName.ReplaceAllStringFunc(strings.ReplaceAll(text, "#", id), func(name string) string {
			seen[name]++
			return g.expand(name[1:], path+"/"+name+strconv.Itoa(seen[name]))
		})
	}
	decls, setup, use := fill(a.Decls), fill(a.Setup), fill(a.Use)
	g.decls, g.open = g.decls+decls, g.open || a.open
	if setup != "" {
		g.setup += strings.TrimSpace(setup) + "\n"
	}
	return use
}

var probe = regexp.MustCompile("`[^`]*`")

func (p *program) text(directives string) string {
	return fmt.Sprintf("%sfunc %s(p bool) (r int) {\n%s\n}\n\n%s\n", directives, p.name, p.body, p.decls)
}

// compiled returns the program with its probes.
func (p *program) compiled() string { return strings.ReplaceAll(p.text(""), "`", "") }

// checked returns the program with its claims.
func (p *program) checked(claims []claim) string {
	var directives string
	for _, c := range claims {
		if c.directive != "" {
			directives += "//fair:" + c.directive + "\n"
		}
	}
	return probe.ReplaceAllString(p.text(directives), "")
}
