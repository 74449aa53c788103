package baseline

import (
	"maps"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/report"
)

// format1 must be read by every release.
const format1 = "fairprove baseline 1\nm/a F refuted loops\nm/a T.Run unknown G(a -> F b)\n"

var known = Baseline{{"m/a", "F", "loops"}: report.Refuted, {"m/a", "T.Run", "G(a -> F b)"}: report.Unknown}

func TestReadsWhatEditorsAndMergesLeave(t *testing.T) {
	if text := string(known.Text()); text != format1 {
		t.Errorf("wrote %q", text)
	}
	for _, text := range []string{
		format1,
		"\ufeff" + strings.ReplaceAll(format1, "\n", "\r\n"),
		strings.ReplaceAll(format1, " ", " \t"),
		"m/a T.Run unknown G(a -> F b)\n\n# why\nm/a F refuted loops\nm/a F unknown loops\nfairprove baseline 1",
	} {
		if got, err := parse("b.txt", []byte(text)); err != nil || !maps.Equal(got, known) {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
}

func TestRefusesByName(t *testing.T) {
	for text, want := range map[string]string{
		"":                                "lacks the line",
		"m/a F refuted loops\n":           "lacks the line",
		"{}\nfairprove baseline 2\n":      "has format 2",
		"fairprove baseline one\n":        "line 1",
		format1 + "m/a G refu":            "line 4",
		format1 + "m/a G proved loops":    "line 4",
		format1 + "<<<<<<< HEAD\n":        "merge conflict",
		"\xff\xfef\x00a\x00i\x00r\x00":    "UTF-8",
		format1 + "m/a a.go:3 refuted x ": "line 4",
	} {
		if _, err := parse("b.txt", []byte(text)); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "b.txt") {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}

func TestAnUnknownDoesNotCoverARefutation(t *testing.T) {
	r := &report.Result{Package: "m/a", Func: "T.Run", Claim: "G(a ->  F b)", Verdict: report.Refuted}
	if known.Suppress(r); !r.Fails() {
		t.Error("the refutation is suppressed")
	}
	r.Verdict = report.Unknown
	if known.Suppress(r); r.Fails() {
		t.Error("the unknown is not suppressed")
	}
}

func TestATimeOutLosesNoEntry(t *testing.T) {
	late := &report.Result{Package: "m/a", Func: "F", Claim: "loops", Implicit: true, Verdict: report.Unknown, Transient: true}
	if got := known.Updated([]*report.Result{late}, func(Claim) bool { return true }); len(got) != 1 || got[claimOf(late)] != report.Refuted {
		t.Errorf("got %v", got)
	}
}
