package suggest

import "testing"

func TestNearest(t *testing.T) {
	candidates := []string{"terminates", "request", "reply", "rb", "x"}
	for word, want := range map[string]string{
		"termiantes": "terminates", "termination": "terminates", "term": "terminates", "REPLY": "reply",
		"replay": "reply", "req": "request", "br": "rb", "y": "", "answer": "", "": "",
	} {
		if got := Nearest(word, candidates); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", word, got, want)
		}
	}
}
