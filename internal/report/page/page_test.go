package page

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/report/reporttest"
)

func sample(t *testing.T) string {
	root, results := reporttest.Sample(t)
	var out strings.Builder
	if err := Write(&out, root, results, nil); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestPageIsSelfContainedAndEscaped(t *testing.T) {
	text := sample(t)
	if m := regexp.MustCompile(`<img|<link|https?:|@import|ZgotmplZ`).FindString(text); m != "" {
		t.Errorf("the page holds %q", m)
	}
	for _, want := range []string{"&lt;/script&gt;&lt;img", "<i>invariant</i> n &lt;= 9", "<i>decreases</i> n", "!exited</text>", "<th>go 1"} {
		if !strings.Contains(text, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestPageShowsEachKindOfResult(t *testing.T) {
	root, results := reporttest.Sample(t)
	hunted, accepted := *results[0], *results[0]
	hunted.Verdict, hunted.Claim, hunted.Implicit, hunted.Suspect = report.Unknown, "loops", true, true
	hunted.Entry, hunted.Call = "Outer", "p.Outer(3)"
	accepted.Suppressed, accepted.Mend = report.Suppression{By: report.ByDirective, Reason: "on purpose"}, "//fair:requires n > 0"
	var out strings.Builder
	if err := Write(&out, root, []*report.Result{&accepted, &hunted, results[1]}, nil); err != nil {
		t.Fatal(err)
	}
	rest := out.String()
	for _, want := range []string{
		`<section id="suspect">`, ">automatic<", "Its own loops", "Reached through", "Outer", "p.Outer(3)", "The suspect run",
		`<section id="suppressed">`, "by //fair:ignore: on purpose", "Holds with", "//fair:requires n &gt; 0",
		`<section id="proved">`, "Warning", "the hint fails", "Assumes", "calls return",
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, want); !found {
			t.Fatalf("the page lacks %q, or has it out of order", want)
		}
	}
}

// probe uses the page as a reader would, and leaves what it saw in the title.
const probe = `
const seen = [], look = () => seen.push(document.querySelector("output").textContent + " line " + document.querySelector(".source .here th").textContent);
look();
for (const button of [".next", ".next", ".next", ".back"]) { document.querySelector(button).click(); look(); }
const filter = document.getElementById("filter");
filter.value = "ensures";
filter.dispatchEvent(new Event("input"));
seen.push(document.querySelectorAll(".claim:not([hidden])").length + " shown", document.images.length + " images");
document.title = seen.join(", ");
`

func TestPageInABrowser(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	digest := sha256.Sum256([]byte(probe))
	text := strings.Replace(sample(t), "script-src ", "script-src 'sha256-"+base64.StdEncoding.EncodeToString(digest[:])+"' ", 1)
	dir := t.TempDir()
	file := filepath.Join(dir, "report.html")
	if err := os.WriteFile(file, []byte(text+"<script>"+probe+"</script>"), 0o666); err != nil {
		t.Fatal(err)
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + filepath.Join(dir, "profile"), "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium will not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, browser, append(args, "file://"+file)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	const want = "<title>1 of 3 line 6, 2 of 3 line 9, 3 of 3 line 7, 3 of 3 line 7, 2 of 3 line 9, 1 shown, 0 images</title>"
	if got := regexp.MustCompile(`<title>.*?</title>`).Find(dom); string(got) != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
