package sarif

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/report/reporttest"
)

func TestWrite(t *testing.T) {
	root, results := reporttest.Sample(t)
	var out bytes.Buffer
	if err := Write(&out, root, results, nil); err != nil {
		t.Fatal(err)
	}
	var written log
	if err := json.Unmarshal(out.Bytes(), &written); err != nil {
		t.Fatal(err)
	}
	found := written.Runs[0].Results
	var levels []string
	for _, r := range found {
		levels = append(levels, r.RuleID+"="+r.Level)
	}
	if want := strings.Fields("refuted=error conditional=note unknown=warning annotation=warning"); !slices.Equal(levels, want) {
		t.Fatalf("got %v, want %v", levels, want)
	}

	threads := found[0].CodeFlows[0].Threads
	if len(threads) != 2 || len(threads[0].Steps) != 2 {
		t.Fatalf("threads: %+v", threads)
	}
	want := flowStep{location{
		physical{artifact{"my%20p.go", rootID}, region{Line: 7, Column: 14}}, // é is two bytes, but one column
		message{`for ever: waits; s = </script><img src=x> \[a\](b) {{0}}`},
	}, 3}
	if got := threads[1].Steps[0]; got != want {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestNoFindingsIsAnEmptyList(t *testing.T) {
	var out strings.Builder
	if err := Write(&out, "/", nil, nil); err != nil || !strings.Contains(out.String(), `"results": []`) {
		t.Errorf("%v\n%s", err, &out)
	}
}
