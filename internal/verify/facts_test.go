package verify

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestContradictoryContractIsNamed(t *testing.T) {
	result, _ := checkLast(t, `//fair:trusted wrong on purpose
//fair:ensures result < n && result > n
func same(n int) int { return n }

//fair:terminates
func f(n int) { for n > 0 { n = same(n) } }`)
	text, err := json.Marshal(result)
	if err != nil || !strings.Contains(string(text), `"unknown"`) || !strings.Contains(string(text), "the `ensures` of ") || !strings.Contains(string(text), "same contradicts") {
		t.Errorf("got %s, %v", text, err)
	}
}
