// Package probes calls the library in ways that a test cannot derive from a signature.
// Its functions have no loops, and take and return plain values. Numbers choose among operations.
package probes

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log"
	"log/slog"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// Exact lists the probes whose outcome on short ASCII input the contracts determine, and Sound the others.
var (
	Exact = []any{
		Constants, Cutsets, StringTests, ByteTests, SplitAtSlash, ReplaceSlashes, FirstField, Fixed, ByteOrders, Wrapping, Digits, Matches,
		StringReader, BytesReader, BufferReads, BuilderLength, FullFromMemory, BinaryFromMemory, PreloadedLines, PreloadedScanner,
		Deletion, Insertion, Searches, Ordering, ListLengths, Instants,
	}
	Sound = []any{
		OwnTest, Scans, Formats, Prints, Logs, ChildLoggers, Joins, Replacer, Tables, Submatches, Assertion, Errors,
		BufferWrites, BuilderWrites, Methods, BinaryFromOutside, ReaderFromOutside, PreloadedReader, ReaderOverKnown, Writer,
		ScannerFromOutside, ScannerKinds, Files, Network, Reflection, Kinds, Lengths, BigArithmetic, BigDivision, Scaled, SetBits, Weekdays, Epoch, Rearrange, MapClone, ListWalk, Heap, Ring, Clock, Calendar, Random, Generators, Atomics, Locks, Harmless,
	}
)

func CountByte(s []byte, b byte) int { return bytes.Count(s, []byte{b}) }

func CountByteInString(s string, b byte) int { return strings.Count(s, string([]byte{b})) }

func Constants() (int, string, string, int, bool) {
	return strings.LastIndex("a long way to go", "o"), strings.ToUpper("école"), path.Dir("a/b/../c/d"), strings.Count("banana", "an"), unicode.IsLetter('é')
}

func Cutsets(s string, b []byte) (string, string, string, int, int, int) {
	return strings.Trim(s, "a/"), strings.TrimLeft(s, " \n"), strings.TrimRight(s, "é."), strings.IndexAny(s, "/."), bytes.LastIndexAny(b, "ab"), len(bytes.Trim(b, "a"))
}

func StringTests(s string) (int, int, bool, string, string, string, bool) {
	return strings.IndexFunc(s, unicode.IsSpace), strings.LastIndexFunc(s, unicode.IsLetter), strings.ContainsFunc(s, unicode.IsDigit),
		strings.TrimFunc(s, unicode.IsPunct), strings.TrimLeftFunc(s, unicode.IsLower), strings.TrimRightFunc(s, unicode.IsSpace),
		len(strings.FieldsFunc(s, unicode.IsPunct)) > 0
}

func ByteTests(s []byte) (int, int, bool, int, int, int, bool) {
	return bytes.IndexFunc(s, unicode.IsSpace), bytes.LastIndexFunc(s, unicode.IsLetter), bytes.ContainsFunc(s, unicode.IsDigit),
		len(bytes.TrimFunc(s, unicode.IsPunct)), len(bytes.TrimLeftFunc(s, unicode.IsLower)), len(bytes.TrimRightFunc(s, unicode.IsSpace)),
		len(bytes.FieldsFunc(s, unicode.IsPunct)) > 0
}

func OwnTest(s string, stop rune) (int, int, []string) {
	calls := 0
	i := strings.IndexFunc(s, func(r rune) bool { calls++; return r == stop })
	return i, calls, strings.FieldsFunc(s, func(r rune) bool { return r == stop })
}

func SplitAtSlash(s string) ([]string, []string) {
	return strings.SplitN(s, "/", 2), strings.SplitAfterN(s, "/", 2)
}

func ReplaceSlashes(s string) (string, string) {
	return strings.ReplaceAll(s, "//", "/"), strings.Replace(s, "/", "//", 1)
}

func FirstField(s string) string { return strings.Fields(s)[0] }

func Fixed(s string) (string, bool) {
	parent := filepath.Dir(s)
	return parent, parent == s
}

func Joins(a, b string, more []string) (string, string, string) {
	return path.Join(a, b), filepath.Join(a, "", b), path.Join(more...)
}

func ByteOrders(b []byte) (uint16, uint32, uint64, uint16, uint32, uint64) {
	b = append([]byte{1, 2, 3, 4, 5, 200, 7}, b...)
	big, little := binary.BigEndian, binary.LittleEndian
	return big.Uint16(b[6:]), big.Uint32(b[4:]), big.Uint64(b), little.Uint16(b[6:]), little.Uint32(b[4:]), little.Uint64(b)
}

func Digits(s string) (int, bool) {
	if len(s) != 1 {
		return 0, false
	}
	n, err := strconv.Atoi(s)
	return n, err == nil
}

type counter struct{ calls *int }

func (c counter) String() string { *c.calls++; return "counter" }

func Formats(s string, n int, b []byte, w io.Writer) (string, string, string, string, []byte, int, int, error) {
	calls := 0
	var buffer bytes.Buffer
	var builder strings.Builder
	fmt.Fprint(&buffer, n)
	fmt.Fprintln(&builder, s)
	written, err := fmt.Fprintf(w, "%s!", s)
	b = fmt.Appendln(fmt.Appendf(fmt.Append(b, n), "%d%%", n), s)
	return fmt.Sprintf("%s-%d", s, n), fmt.Sprintf("%5v|%[1]q %", s), fmt.Sprint(counter{&calls}), fmt.Sprintln() + builder.String() + buffer.String(), b, calls, written, err
}

func Scans(s string, r io.Reader, op int) (n int, err error, number int, word string) {
	switch op {
	case 0:
		n, err = fmt.Sscan(s, &number, &word)
	case 1:
		n, err = fmt.Sscanln(s, &word)
	case 2:
		n, err = fmt.Sscanf(s, "%d%s", &number, &word)
	case 3:
		n, err = fmt.Fscanln(r, &number)
	case 4:
		n, err = fmt.Fscanf(r, "%s", &word)
	case 5:
		n, err = fmt.Fscan(bufio.NewReader(r), &word, &number)
	case 1000:
		fmt.Scan(&number)
		fmt.Scanln(&number)
		fmt.Scanf("%d", &number)
	default:
		n, err = fmt.Fscan(r, &word, &number)
	}
	return
}

func Prints(s string) {
	logger, structured := log.New(io.Discard, "", 0), slog.Default()
	if s == "never" {
		fmt.Print(s)
		fmt.Printf("%s", s)
		fmt.Println(s)
	}
	log.Print(s)
	log.Printf("%s", s)
	log.Println(s)
	logger.Print(s)
	logger.Printf("%s", s)
	logger.Println(s)
	slog.Debug(s)
	slog.Info(s)
	slog.Warn(s)
	slog.Error(s)
	structured.Debug(s)
	structured.Info(s)
	structured.Warn(s)
	structured.Error(s)
}

func Logs(s string) int {
	var lines bytes.Buffer
	log.New(&lines, "", 0).Print(s)
	return lines.Len()
}

func Replacer(s string) string { return strings.NewReplacer("a", "bb").Replace(s) }

func Tables(r rune) (bool, bool, bool) {
	return unicode.Is(unicode.Latin, r), unicode.In(r, unicode.Upper), unicode.IsOneOf(unicode.PrintRanges, r)
}

var (
	word    = regexp.MustCompile(`[a-z]*`)
	segment = regexp.MustCompile(`(?i)/+(k|a{2,3})?|\.\.`)
)

func Matches(s string, b []byte) ([]int, []int, bool, bool, string) {
	s, b = s[:min(len(s), 1)], b[:min(len(b), 1)]
	return word.FindStringIndex(s), segment.FindIndex(b), segment.MatchString(s), segment.Match(b), word.FindString(s)
}

func Submatches(s string, b []byte, pattern string) ([]string, [][]byte, []int, []int, []byte, string, string, []int) {
	return segment.FindStringSubmatch(s), segment.FindSubmatch(b), segment.FindStringSubmatchIndex(s), word.FindSubmatchIndex(b), segment.Find(b),
		segment.ReplaceAllString(s, "$1"), word.ReplaceAllLiteralString(s, "-"), regexp.MustCompile(pattern).FindStringIndex(s)
}

var (
	errPlain   = errors.New("plain")
	errWrapper = fmt.Errorf("wrapper: %w", io.EOF)
)

func someError(kind int) error {
	switch kind {
	case 0:
		return nil
	case 1:
		return io.EOF
	case 2:
		return errPlain
	case 3:
		return fmt.Errorf("lost: %v", io.EOF)
	}
	return fmt.Errorf("kept: %w", io.EOF)
}

func Wrapping(kind int) (bool, bool, bool, error) {
	err := someError(kind)
	return errors.Is(err, io.EOF), errors.Is(err, errPlain), err == io.EOF, errors.Unwrap(err)
}

func Errors(kind int) (bool, bool, bool, error) {
	both := fmt.Errorf("%w and %w", someError(kind), errPlain)
	return errors.Is(errWrapper, io.EOF), errors.Is(both, io.EOF), errors.Is(errors.Join(errPlain, someError(kind)), io.EOF), errors.Join(someError(kind), nil)
}

func Assertion(s string, kind int) (bool, bool, bool) {
	var number, other *strconv.NumError
	_, err := strconv.Atoi(s)
	return errors.As(err, &number), errors.As(someError(kind), &other), number == nil
}
