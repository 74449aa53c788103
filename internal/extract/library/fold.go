package library

import (
	"math/big"
	"math/bits"
	"path"
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/extract/exec"
)

// pure holds functions that are simply called where all their arguments are constant.
// They take and return only strings, booleans and integers that mean the same on every platform.
var pure = sync.OnceValue(func() map[string]reflect.Value {
	byName := map[string]reflect.Value{}
	for _, f := range []any{
		strings.Index, strings.IndexAny, strings.IndexByte, strings.IndexRune, strings.LastIndex, strings.LastIndexAny, strings.LastIndexByte,
		strings.Contains, strings.ContainsAny, strings.ContainsRune, strings.Count, strings.Compare, strings.EqualFold,
		strings.HasPrefix, strings.HasSuffix, strings.Cut, strings.Trim, strings.TrimLeft, strings.TrimRight, strings.TrimSpace,
		strings.ToLower, strings.ToUpper, strconv.Itoa, strconv.Quote, path.Base, path.Clean, path.Dir, path.Ext,
		utf8.DecodeRuneInString, utf8.DecodeLastRuneInString, utf8.RuneCountInString, utf8.ValidString, unicode.ToLower, unicode.ToUpper,
		bits.Len8, bits.Len16, bits.Len32, bits.Len64, bits.OnesCount8, bits.OnesCount16, bits.OnesCount32, bits.OnesCount64,
		bits.TrailingZeros8, bits.TrailingZeros16, bits.TrailingZeros32, bits.TrailingZeros64,
	} {
		byName[runtime.FuncForPC(reflect.ValueOf(f).Pointer()).Name()] = reflect.ValueOf(f)
	}
	for name, f := range runeTests {
		byName[name] = reflect.ValueOf(f)
	}
	return byName
})

// fold returns the results of the real function, if it is pure and its arguments are constant.
func fold(c call, name string) (results exec.Value, ok bool) {
	f, ok := pure()[name]
	if !ok {
		return nil, false
	}
	args := make([]reflect.Value, len(c.Args))
	for i := range args {
		switch args[i] = reflect.New(f.Type().In(i)).Elem(); {
		case args[i].Kind() == reflect.String:
			s, ok := c.text(i).constant()
			if !ok {
				return nil, false
			}
			args[i].SetString(s)
		case !c.arg(i).IsConst():
			return nil, false
		case args[i].CanInt() && c.arg(i).Value.IsInt64() && !args[i].OverflowInt(c.arg(i).Value.Int64()):
			args[i].SetInt(c.arg(i).Value.Int64())
		case args[i].CanUint():
			args[i].SetUint(c.arg(i).Value.Uint64())
		default:
			return nil, false
		}
	}
	for _, r := range f.Call(args) {
		switch {
		case r.Kind() == reflect.String:
			results = append(results, c.literal(r.String()).value...)
		case r.Kind() == reflect.Bool:
			results = append(results, c.Bool(r.Bool()))
		default:
			results = append(results, c.Big(big.NewInt(r.Int())))
		}
	}
	return results, true
}
