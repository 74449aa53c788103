package explain

import "testing"

func TestJoin(t *testing.T) {
	const (
		loop  = "a.go:3: each round, `n` falls\n"
		steps = "by rule rb (right-biased simulation):\n    Final, then Cycle: a.go:9\n"
		plain = nowhereToStay + "\n" + steps
	)
	lemma := Lemma("next consumes input")
	for _, c := range []struct{ got, want string }{
		{Join("", ""), ""},
		{Join(plain, plain), plain + steps},
		{Join(plain, loop+steps), loop + steps + steps},
		{Join(Join(plain, lemma), Join(loop+steps, lemma)), loop + lemma + steps + steps},
	} {
		if c.got != c.want {
			t.Errorf("got\n%s\nwant\n%s", c.got, c.want)
		}
	}
}
