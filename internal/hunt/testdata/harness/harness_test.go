// Package harness is what one would write to give go test -fuzz the same work as the hunt.
package harness

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"testing"
	"time"

	"example.com/prey/hangs"
	"example.com/prey/sound"
)

// watched crashes on a hang, which the fuzzer by itself would wait ten seconds for.
func watched(call func()) {
	defer time.AfterFunc(200*time.Millisecond, func() { panic("hang") }).Stop()
	call()
}

func texts(f *testing.F, call func(string)) {
	f.Fuzz(func(_ *testing.T, text string) { watched(func() { call(text) }) })
}

func readers(f *testing.F, call func(*bytes.Reader)) {
	f.Fuzz(func(_ *testing.T, data []byte) { watched(func() { call(bytes.NewReader(data)) }) })
}

func FuzzWords(f *testing.F)      { texts(f, func(s string) { hangs.Words(s) }) }
func FuzzExpand(f *testing.F)     { texts(f, func(s string) { hangs.Expand(s) }) }
func FuzzNest(f *testing.F)       { texts(f, func(s string) { hangs.Nest(s, 0) }) }
func FuzzTokens(f *testing.F)     { texts(f, func(s string) { hangs.Tokens(s) }) }
func FuzzRecovering(f *testing.F) { texts(f, func(s string) { hangs.Recovering(s) }) }
func FuzzChunks(f *testing.F)     { readers(f, func(r *bytes.Reader) { hangs.Chunks(r) }) }
func FuzzComment(f *testing.F) {
	readers(f, func(r *bytes.Reader) { hangs.Comment(bufio.NewReader(r)) })
}

func FuzzInflate(f *testing.F) {
	readers(f, func(r *bytes.Reader) { io.Copy(io.Discard, hangs.Inflate(r)) })
}

func FuzzVisit(f *testing.F) {
	texts(f, func(s string) { hangs.Visit(context.Background(), []byte(s), func(byte) {}) })
}

func FuzzFields(f *testing.F) {
	texts(f, func(s string) {
		for range hangs.Fields(s) {
		}
	})
}

func FuzzPad(f *testing.F) {
	f.Fuzz(func(_ *testing.T, width, step, mode uint8) {
		modes := []hangs.Mode{hangs.Plain, hangs.Padded, hangs.Aligned}
		watched(func() { hangs.Pad(width, &hangs.Options{Mode: modes[mode%3], Step: step}) })
	})
}

func FuzzPut(f *testing.F) {
	f.Fuzz(func(_ *testing.T, keys []byte) {
		table, _ := hangs.NewTable()
		for key := range bytes.SplitSeq(keys, []byte{0}) {
			watched(func() { table.Put(string(key)) })
		}
	})
}

func FuzzWalk(f *testing.F) {
	f.Fuzz(func(_ *testing.T, which uint8) {
		watched(func() { hangs.Walk([]hangs.Strider{hangs.Even{}, hangs.Still{}}[which%2]) })
	})
}

func FuzzFind(f *testing.F) {
	f.Fuzz(func(_ *testing.T, a, b, x int) { watched(func() { hangs.Find([]int{a, b}, x) }) })
}

func FuzzSound(f *testing.F) {
	f.Fuzz(func(_ *testing.T, text []byte) { sound.Parse(text) })
}
