package library

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"maps"
	"math"
	"math/bits"
	"math/rand"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/extract/library/testdata/probes"
)

// allProbes lists the functions that are their own probes, and those of testdata that call the rest.
func allProbes() (all []probe) {
	exact := []any{
		strings.Index, strings.Contains, strings.IndexByte, strings.LastIndexByte, strings.LastIndex, strings.IndexRune,
		strings.ContainsRune, strings.HasPrefix, strings.HasSuffix, strings.TrimPrefix, strings.TrimSuffix, strings.CutPrefix,
		strings.CutSuffix, strings.Cut, strings.Count,
		bytes.Index, bytes.Contains, bytes.IndexByte, bytes.LastIndexByte, bytes.LastIndex, bytes.IndexRune, bytes.ContainsRune,
		bytes.HasPrefix, bytes.HasSuffix, bytes.TrimPrefix, bytes.TrimSuffix, bytes.CutPrefix, bytes.CutSuffix, bytes.Cut, bytes.Count,
		strings.TrimSpace, strings.ToLower, strings.ToUpper, strings.ToTitle, strings.Clone,
		bytes.Equal, bytes.Clone,
		unicode.IsControl, unicode.IsDigit, unicode.IsGraphic, unicode.IsLetter, unicode.IsLower, unicode.IsMark, unicode.IsNumber,
		unicode.IsPrint, unicode.IsPunct, unicode.IsSpace, unicode.IsSymbol, unicode.IsTitle, unicode.IsUpper, unicode.ToLower,
		unicode.ToUpper, unicode.ToTitle,
		utf8.DecodeRune, utf8.DecodeRuneInString, utf8.DecodeLastRune, utf8.DecodeLastRuneInString, utf8.RuneCount, utf8.RuneCountInString,
		utf8.FullRune, utf8.FullRuneInString, utf8.Valid, utf8.ValidString, utf8.ValidRune, utf8.RuneStart, utf8.RuneLen, utf8.EncodeRune,
		utf8.AppendRune,
		utf16.IsSurrogate, utf16.EncodeRune, utf16.RuneLen,
		bits.Len, bits.Len8, bits.Len16, bits.Len32, bits.Len64, bits.LeadingZeros, bits.LeadingZeros8, bits.LeadingZeros16,
		bits.LeadingZeros32, bits.LeadingZeros64,
		math.Abs, math.IsNaN, math.NaN, math.Inf, math.IsInf, math.Max, math.Min,
		path.Split, path.Base, path.Ext, path.IsAbs,
		filepath.Split, filepath.Base, filepath.Ext, filepath.IsAbs, filepath.ToSlash, filepath.FromSlash, filepath.VolumeName,
		binary.Uvarint, binary.Varint,
		strconv.FormatBool, strconv.AppendBool,
	}
	sound := []any{
		strings.IndexAny, strings.ContainsAny, strings.LastIndexAny, strings.Compare, strings.EqualFold, strings.Trim, strings.TrimLeft,
		strings.TrimRight, strings.Split, strings.SplitN, strings.SplitAfter, strings.SplitAfterN, strings.Fields, strings.Join,
		strings.Replace, strings.ReplaceAll, strings.Repeat,
		bytes.IndexAny, bytes.ContainsAny, bytes.LastIndexAny, bytes.Compare, bytes.EqualFold, bytes.Trim, bytes.TrimLeft, bytes.TrimRight,
		bytes.Split, bytes.SplitN, bytes.SplitAfter, bytes.SplitAfterN, bytes.Fields, bytes.Join, bytes.Replace, bytes.ReplaceAll,
		bytes.Repeat, bytes.TrimSpace, bytes.ToLower, bytes.ToUpper, bytes.ToTitle, bytes.Runes,
		strings.ToValidUTF8,
		utf16.Encode, utf16.Decode, utf16.DecodeRune,
		bits.TrailingZeros, bits.TrailingZeros8, bits.TrailingZeros16, bits.TrailingZeros32, bits.TrailingZeros64, bits.OnesCount,
		bits.OnesCount8, bits.OnesCount16, bits.OnesCount32, bits.OnesCount64, bits.Reverse, bits.Reverse8, bits.Reverse16, bits.Reverse32,
		bits.Reverse64, bits.RotateLeft, bits.RotateLeft8, bits.RotateLeft16, bits.RotateLeft32, bits.RotateLeft64, bits.ReverseBytes,
		bits.ReverseBytes16, bits.ReverseBytes32, bits.ReverseBytes64, bits.Add, bits.Add32, bits.Add64, bits.Sub, bits.Sub32, bits.Sub64,
		bits.Mul, bits.Mul32, bits.Mul64, bits.Div, bits.Div32, bits.Div64,
		math.Floor, math.Ceil, math.Trunc, math.Round, math.Sqrt, math.Pow, math.Pow10, math.Exp, math.Exp2, math.Log, math.Log2,
		math.Log10, math.Mod, math.Hypot, math.Sin, math.Cos, math.Tan, math.Atan, math.Atan2, math.Copysign, math.Signbit, math.Nextafter,
		math.Float64bits, math.Float64frombits, math.Float32bits, math.Float32frombits,
		path.Dir, path.Clean,
		filepath.Dir, filepath.Clean, filepath.Abs,
		binary.AppendUvarint, binary.AppendVarint, binary.PutUvarint, binary.PutVarint,
		strconv.Itoa, strconv.FormatInt, strconv.FormatUint, strconv.FormatFloat, strconv.AppendInt, strconv.AppendUint,
		strconv.AppendFloat, strconv.Quote, strconv.QuoteToASCII, strconv.AppendQuote, strconv.Atoi, strconv.ParseInt, strconv.ParseUint,
		strconv.ParseFloat, strconv.ParseBool, strconv.Unquote, strconv.UnquoteChar,
		sort.Ints, sort.Strings, sort.Float64s, sort.SearchInts, sort.SearchStrings, sort.SearchFloat64s,
		io.ReadFull, io.ReadAtLeast, io.WriteString, io.ReadAll, io.Copy, io.CopyN,
		errors.New,
		os.Getwd, os.Getenv,
		rand.Int, rand.Int31, rand.Int63, rand.Uint32, rand.Uint64, rand.Intn, rand.Int31n, rand.Int63n, rand.Float32, rand.Float64,
		rand.Perm,
		runtime.Gosched, runtime.NumCPU, runtime.NumGoroutine,
	}
	// A test cannot import these, so they are held to the public functions that they implement.
	twins := map[string]any{
		"stringslite.Index": strings.Index, "stringslite.IndexByte": strings.IndexByte, "stringslite.Clone": strings.Clone,
		"stringslite.HasPrefix": strings.HasPrefix, "stringslite.HasSuffix": strings.HasSuffix, "stringslite.Cut": strings.Cut,
		"stringslite.CutPrefix": strings.CutPrefix, "stringslite.CutSuffix": strings.CutSuffix,
		"stringslite.TrimPrefix": strings.TrimPrefix, "stringslite.TrimSuffix": strings.TrimSuffix,
		"bytealg.Index": bytes.Index, "bytealg.IndexString": strings.Index, "bytealg.Equal": bytes.Equal,
		"bytealg.IndexByte": bytes.IndexByte, "bytealg.IndexByteString": strings.IndexByte,
		"bytealg.LastIndexByte": bytes.LastIndexByte, "bytealg.LastIndexByteString": strings.LastIndexByte,
		"bytealg.Compare": bytes.Compare, "bytealg.CompareString": strings.Compare,
		"bytealg.Count": probes.CountByte, "bytealg.CountString": probes.CountByteInString,
	}
	for _, f := range slices.Concat(exact, probes.Exact) {
		all = append(all, newProbe(f, true, ""))
	}
	for _, f := range slices.Concat(sound, probes.Sound) {
		all = append(all, newProbe(f, false, ""))
	}
	for _, name := range slices.Sorted(maps.Keys(twins)) {
		all = append(all, newProbe(twins[name], false, "internal/"+name))
	}
	return all
}
