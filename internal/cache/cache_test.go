package cache

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/smt/term"
)

type entry struct{ Text string }

func open(t *testing.T, dir, secret string) *Cache {
	t.Setenv(SecretVariable, secret)
	return Open(dir)
}

func TestEveryDamageIsAMiss(t *testing.T) {
	c, key := open(t, t.TempDir(), "s"), KeyOf("a")
	Put(c, key, &entry{"proved"})
	if got := Get[entry](c, key); got == nil || got.Text != "proved" {
		t.Fatalf("got %v", got)
	}
	good, _ := os.ReadFile(c.path(key))
	for i := range good {
		flipped := []byte(string(good))
		flipped[i] ^= 1
		for _, bad := range [][]byte{good[:i], flipped} {
			os.WriteFile(c.path(key), bad, 0o666)
			if Get[entry](c, key) != nil {
				t.Fatalf("a hit after damage at byte %d", i)
			}
		}
	}
}

func TestForeignEntriesAreMisses(t *testing.T) {
	dir := t.TempDir()
	c, a, b := open(t, dir, "mine"), KeyOf("a"), KeyOf("b")
	Put(c, a, &entry{"a"})
	Put(c, b, &entry{"b"})
	if Get[entry](open(t, dir, "theirs"), a) != nil {
		t.Error("a hit under another secret")
	}
	if err := os.Rename(c.path(a), c.path(b)); err != nil || Get[entry](c, b) != nil {
		t.Errorf("a hit on an entry that was moved (%v)", err)
	}
}

func TestRunsShareAFolderAndASecret(t *testing.T) {
	for _, name := range []string{"HOME", "XDG_CONFIG_HOME", "AppData"} {
		t.Setenv(name, t.TempDir())
	}
	t.Setenv(SecretVariable, "")
	dir, key, value := t.TempDir(), KeyOf("a"), entry{strings.Repeat("x", 1<<16)}
	var runs sync.WaitGroup
	for range 8 {
		runs.Go(func() {
			c := Open(dir)
			for range 10 {
				Put(c, key, &value)
				if got := Get[entry](c, key); got == nil || *got != value {
					t.Error("a miss while another run wrote the same entry")
				}
			}
		})
	}
	runs.Wait()
}

func TestTrim(t *testing.T) {
	c := open(t, t.TempDir(), "s")
	stale, used := KeyOf("stale"), KeyOf("used")
	Put(c, stale, &entry{})
	Put(c, used, &entry{})
	own := filepath.Join(filepath.Dir(c.path(stale)), "notes.txt")
	os.WriteFile(own, nil, 0o666)
	long := time.Now().Add(-2 * lifetime)
	for _, path := range []string{c.path(stale), c.path(used), own} {
		os.Chtimes(path, long, long)
	}
	Get[entry](c, used)
	c.Trim()
	if _, err := os.Stat(own); err != nil || Get[entry](c, stale) != nil || Get[entry](c, used) == nil {
		t.Errorf("only the entry that was not used should be gone (%v)", err)
	}
}

func TestKeyOf(t *testing.T) {
	type node struct {
		next   *node
		update term.Subst
	}
	build := func(step int64, shared bool) Key {
		tb := term.NewTable()
		n := &node{update: term.Subst{}}
		n.next = n
		first := tb.Var("x", term.Int, term.Range{})
		for range 20 {
			v := tb.Fresh(first)
			n.update[v] = tb.Add(v, tb.Int(step))
			if shared {
				n.update[v] = tb.Add(first, tb.Int(step))
			}
		}
		return KeyOf(n, tb)
	}
	if a, b := build(1, false), build(1, false); a != b {
		t.Error("equal values have different keys")
	}
	type held struct{ origin error }
	if a, b := KeyOf(held{os.ErrExist}), KeyOf(held{os.ErrClosed}); a != b {
		t.Error("the key looks behind an interface with methods")
	}
	keys := []Key{build(1, false), build(2, false), build(1, true), KeyOf("ab", "c"), KeyOf("a", "bc"), KeyOf(1), KeyOf(true), KeyOf(nil), KeyOf()}
	seen := map[Key]bool{}
	for i, key := range keys {
		if seen[key] {
			t.Errorf("key %d repeats an earlier one", i)
		}
		seen[key] = true
	}
}
