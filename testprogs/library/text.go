// Package library holds loops that lean on the standard library. Most come in pairs:
// a hang of a kind that is often reported in Go programs, and its fix.
package library

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Occurrences finds an empty word at every turn.
//
// want: refuted
//
//fair:terminates
func Occurrences(text, word string) (n int) {
	for {
		i := strings.Index(text, word)
		if i < 0 {
			return n
		}
		n++
		text = text[i+len(word):]
	}
}

// OccurrencesFixed turns an empty word away.
//
// want: proved
//
//fair:terminates
func OccurrencesFixed(text, word string) (n int) {
	if word == "" {
		return 0
	}
	for {
		i := strings.Index(text, word)
		if i < 0 {
			return n
		}
		n++
		text = text[i+len(word):]
	}
}

// Placeholders stays on a "${" that is never closed.
//
// want: refuted
//
//fair:terminates
func Placeholders(s string) (names []string) {
	for {
		open := strings.Index(s, "${")
		if open < 0 {
			return names
		}
		s = s[open:]
		if end := strings.IndexByte(s, '}'); end >= 0 {
			names = append(names, s[2:end])
			s = s[end+1:]
		}
	}
}

// PlaceholdersFixed steps over the "${" first.
//
// want: proved
//
//fair:terminates
func PlaceholdersFixed(s string) (names []string) {
	for {
		open := strings.Index(s, "${")
		if open < 0 {
			return names
		}
		s = s[open+2:]
		if end := strings.IndexByte(s, '}'); end >= 0 {
			names = append(names, s[:end])
			s = s[end+1:]
		}
	}
}

// Lines adds one to the -1 of a last line that has no newline.
//
// want: refuted
//
//fair:terminates
func Lines(data []byte) (n int) {
	for len(data) > 0 {
		data = data[bytes.IndexByte(data, '\n')+1:]
		n++
	}
	return n
}

// LinesFixed cuts instead.
//
// want: proved
//
//fair:terminates
func LinesFixed(data []byte) (n int) {
	for len(data) > 0 {
		_, data, _ = bytes.Cut(data, []byte("\n"))
		n++
	}
	return n
}

// Offsets forgets that the index is relative to the rest.
//
// want: refuted
//
//fair:terminates
func Offsets(s string) (at []int) {
	for pos := 0; pos < len(s); {
		i := strings.IndexByte(s[pos:], ',')
		if i < 0 {
			break
		}
		at = append(at, i)
		pos = i + 1
	}
	return at
}

// OffsetsFixed adds it to the position.
//
// want: proved
//
//fair:terminates
func OffsetsFixed(s string) (at []int) {
	for pos := 0; pos < len(s); {
		i := strings.IndexByte(s[pos:], ',')
		if i < 0 {
			break
		}
		at = append(at, pos+i)
		pos += i + 1
	}
	return at
}

// StripPrefixes finds an empty prefix for ever.
//
// want: refuted
//
//fair:terminates
func StripPrefixes(s, prefix string) string {
	for strings.HasPrefix(s, prefix) {
		s = strings.TrimPrefix(s, prefix)
	}
	return s
}

// StripPrefixesFixed wants a prefix.
//
// want: proved
//
//fair:terminates
func StripPrefixesFixed(s, prefix string) string {
	for prefix != "" && strings.HasPrefix(s, prefix) {
		s = strings.TrimPrefix(s, prefix)
	}
	return s
}

// Chomp tests for two endings and removes one.
//
// want: refuted
//
//fair:terminates
func Chomp(s string) string {
	for strings.HasSuffix(s, "\n") || strings.HasSuffix(s, "\r") {
		s = strings.TrimSuffix(s, "\n")
	}
	return s
}

// ChompFixed removes either.
//
// want: proved
//
//fair:terminates
func ChompFixed(s string) string {
	for strings.HasSuffix(s, "\n") || strings.HasSuffix(s, "\r") {
		s = strings.TrimSuffix(strings.TrimSuffix(s, "\n"), "\r")
	}
	return s
}

// Squeeze drops the result of the replacement.
//
// want: refuted
//
//fair:terminates
func Squeeze(s string) string {
	squeezed := s
	for strings.Contains(squeezed, "  ") {
		squeezed = strings.ReplaceAll(s, "\t", " ")
	}
	return squeezed
}

// SqueezeFixed gets shorter on each round.
//
// want: proved
//
//fair:terminates
func SqueezeFixed(s string) string {
	for strings.Contains(s, "  ") {
		s = strings.ReplaceAll(s, "  ", " ")
	}
	return s
}

// EscapeQuotes puts back what it looks for.
//
// want: refuted
// open: no repeating set of states is found among computed strings
//
//fair:terminates
func EscapeQuotes(s string) string {
	for strings.Contains(s, "'") {
		s = strings.Replace(s, "'", "''", 1)
	}
	return s
}

// EscapeQuotesFixed moves on.
//
// want: proved
//
//fair:terminates
func EscapeQuotesFixed(s string) string {
	var out strings.Builder
	for {
		before, after, found := strings.Cut(s, "'")
		out.WriteString(before)
		if !found {
			return out.String()
		}
		out.WriteString("''")
		s = after
	}
}

// Wrap breaks at a space in the first column, and keeps it.
//
// want: refuted
//
//fair:requires width > 0
//fair:terminates
func Wrap(text string, width int) (lines []string) {
	for len(text) > width {
		cut := strings.LastIndex(text[:width], " ")
		if cut < 0 {
			cut = width
		}
		lines = append(lines, text[:cut])
		text = text[cut:]
	}
	return append(lines, text)
}

// WrapFixed trims the space.
//
// want: proved
//
//fair:requires width > 0
//fair:terminates
func WrapFixed(text string, width int) (lines []string) {
	for len(text) > width {
		cut := strings.LastIndex(text[:width], " ")
		if cut < 0 {
			cut = width
		}
		lines = append(lines, text[:cut])
		text = strings.TrimLeft(text[cut:], " ")
	}
	return append(lines, text)
}

// Chunks backs up to the start of a rune, and so to nothing if the limit is within the first.
//
// want: refuted
//
//fair:requires limit > 0
//fair:terminates
func Chunks(s string, limit int) (chunks []string) {
	for len(s) > limit {
		end := limit
		for end > 0 && !utf8.RuneStart(s[end]) {
			end--
		}
		chunks = append(chunks, s[:end])
		s = s[end:]
	}
	return append(chunks, s)
}

// ChunksFixed takes at least one rune.
//
// want: proved
//
//fair:requires limit > 0
//fair:terminates
func ChunksFixed(s string, limit int) (chunks []string) {
	for len(s) > limit {
		end := limit
		for end > 0 && !utf8.RuneStart(s[end]) {
			end--
		}
		if end == 0 {
			_, end = utf8.DecodeRuneInString(s)
		}
		chunks = append(chunks, s[:end])
		s = s[end:]
	}
	return append(chunks, s)
}

// Sanitize skips an invalid byte without passing it.
//
// want: refuted
//
//fair:terminates
func Sanitize(b []byte) (out []rune) {
	for len(b) > 0 {
		r, size := utf8.DecodeRune(b)
		if r == utf8.RuneError {
			continue
		}
		out = append(out, r)
		b = b[size:]
	}
	return out
}

// SanitizeFixed passes it.
//
// want: proved
//
//fair:terminates
func SanitizeFixed(b []byte) (out []rune) {
	for len(b) > 0 {
		r, size := utf8.DecodeRune(b)
		b = b[size:]
		if r != utf8.RuneError {
			out = append(out, r)
		}
	}
	return out
}

// SkipWord gets a rune of no size, and no space, at the end of the text.
//
// want: refuted
//
//fair:terminates
func SkipWord(s string) string {
	for {
		r, size := utf8.DecodeRuneInString(s)
		if unicode.IsSpace(r) {
			return s
		}
		s = s[size:]
	}
}

// SkipWordFixed asks for letters, which U+FFFD is not.
//
// want: proved
//
//fair:terminates
func SkipWordFixed(s string) string {
	for {
		r, size := utf8.DecodeRuneInString(s)
		if !unicode.IsLetter(r) {
			return s
		}
		s = s[size:]
	}
}

// Truncate waits for an empty string to fit a negative width.
//
// want: refuted
//
//fair:terminates
func Truncate(s string, width int) string {
	for len(s)+len("...") > width {
		_, size := utf8.DecodeLastRuneInString(s)
		s = s[:len(s)-size]
	}
	return s + "..."
}

// TruncateFixed stops at the empty string.
//
// want: proved
//
//fair:terminates
func TruncateFixed(s string, width int) string {
	for s != "" && len(s)+len("...") > width {
		_, size := utf8.DecodeLastRuneInString(s)
		s = s[:len(s)-size]
	}
	return s + "..."
}

// Pad fills with what may be nothing.
//
// want: refuted
//
//fair:terminates
func Pad(s, fill string, width int) string {
	var b strings.Builder
	b.WriteString(s)
	for b.Len() < width {
		b.WriteString(fill)
	}
	return b.String()
}

// PadFixed falls back on spaces.
//
// want: proved
//
//fair:terminates
func PadFixed(s, fill string, width int) string {
	if fill == "" {
		fill = " "
	}
	var b strings.Builder
	b.WriteString(s)
	for b.Len() < width {
		b.WriteString(fill)
	}
	return b.String()
}

// Tokens takes no byte of one that is neither a space, a digit nor a letter.
//
// want: refuted
//
//fair:terminates
func Tokens(s string) (n int) {
	for s != "" {
		s = strings.TrimLeftFunc(s, unicode.IsSpace)
		s = strings.TrimLeft(s, "0123456789")
		s = strings.TrimLeftFunc(s, unicode.IsLetter)
		n++
	}
	return n
}

// TokensFixed ends a token at a space.
//
// want: proved
//
//fair:terminates
func TokensFixed(s string) (n int) {
	for s = strings.TrimLeft(s, " \t"); s != ""; s = strings.TrimLeft(s, " \t") {
		end := strings.IndexAny(s, " \t")
		if end < 0 {
			end = len(s)
		}
		s = s[end:]
		n++
	}
	return n
}

// Domains keeps the last label when no dot is left.
//
// want: refuted
//
//fair:terminates
func Domains(host string) (all []string) {
	for host != "" {
		all = append(all, host)
		parts := strings.SplitN(host, ".", 2)
		host = parts[len(parts)-1]
	}
	return all
}

// DomainsFixed stops there.
//
// want: proved
//
//fair:terminates
func DomainsFixed(host string) (all []string) {
	for host != "" {
		all = append(all, host)
		parts := strings.SplitN(host, ".", 2)
		if len(parts) < 2 {
			break
		}
		host = parts[1]
	}
	return all
}

// Scopes cuts behind the last dot, and so keeps it.
//
// want: refuted
//
//fair:terminates
func Scopes(name string) (all []string) {
	for strings.Contains(name, ".") {
		name = name[:strings.LastIndex(name, ".")+1]
		all = append(all, name)
	}
	return all
}

// ScopesFixed cuts before it.
//
// want: proved
//
//fair:terminates
func ScopesFixed(name string) (all []string) {
	for i := strings.LastIndex(name, "."); i >= 0; i = strings.LastIndex(name, ".") {
		name = name[:i]
		all = append(all, name)
	}
	return all
}

var (
	maybeWord = regexp.MustCompile(`\w*`)
	word      = regexp.MustCompile(`\w+`)
)

// Words matches nothing, in the same place.
//
// want: refuted
//
//fair:terminates
func Words(s string) (n int) {
	for s != "" {
		at := maybeWord.FindStringIndex(s)
		if at == nil {
			break
		}
		n++
		s = s[at[1]:]
	}
	return n
}

// WordsFixed matches a byte at least.
//
// want: proved
//
//fair:terminates
func WordsFixed(s string) (n int) {
	for s != "" {
		at := word.FindStringIndex(s)
		if at == nil {
			break
		}
		n++
		s = s[at[1]:]
	}
	return n
}

// Unescape keeps its place on a bad escape.
//
// want: refuted
//
//fair:terminates
func Unescape(s string) (out []rune) {
	for s != "" {
		r, _, tail, err := strconv.UnquoteChar(s, '"')
		if err != nil {
			out = append(out, utf8.RuneError)
			continue
		}
		out, s = append(out, r), tail
	}
	return out
}

// UnescapeFixed gives up on one.
//
// want: proved
//
//fair:terminates
func UnescapeFixed(s string) (out []rune) {
	for s != "" {
		r, _, tail, err := strconv.UnquoteChar(s, '"')
		if err != nil {
			return nil
		}
		out, s = append(out, r), tail
	}
	return out
}

// Steps takes the step of a schedule such as "*/0" as it comes.
//
// want: refuted
//
//fair:terminates
func Steps(field string) (minutes []int) {
	step, err := strconv.Atoi(strings.TrimPrefix(field, "*/"))
	if err != nil || step > 59 {
		return nil
	}
	for m := 0; m < 60; m += step {
		minutes = append(minutes, m)
	}
	return minutes
}

// StepsFixed wants it positive.
//
// want: proved
//
//fair:terminates
func StepsFixed(field string) (minutes []int) {
	step, err := strconv.Atoi(strings.TrimPrefix(field, "*/"))
	if err != nil || step < 1 || step > 59 {
		return nil
	}
	for m := 0; m < 60; m += step {
		minutes = append(minutes, m)
	}
	return minutes
}
