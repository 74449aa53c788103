package main

import (
	"errors"
	"flag"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/fairprove/fairprove/internal/driver"
)

// A requiredValue refuses what must be the next argument, taken for a value that was forgotten.
type requiredValue struct{ flag.Value }

// requireValues guards the flags of set that take a value.
func requireValues(set *flag.FlagSet) {
	set.VisitAll(func(f *flag.Flag) {
		if _, isBool := f.Value.(interface{ IsBoolFlag() bool }); !isBool {
			f.Value = requiredValue{f.Value}
		}
	})
}

var (
	looksLikeFlag    = regexp.MustCompile(`^-($|[-\pL])`)
	looksLikePattern = regexp.MustCompile(`(^|[/\\])\.\.\.($|[/\\])|[/\\].*\.\.\.$`)
)

func (v requiredValue) Set(text string) error {
	switch {
	case looksLikeFlag.MatchString(text):
		return errors.New("that looks like a flag: is the value missing?")
	case looksLikePattern.MatchString(text):
		return errors.New("that looks like a package pattern: is the value missing?")
	}
	return v.Value.Set(text)
}

func parseShard(text string) (driver.Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, _ := strconv.Atoi(before)
	count, err := strconv.Atoi(after)
	if err != nil || index < 1 || index > count {
		return driver.Shard{}, errors.New("expected I/N with 1 <= I <= N, such as 2/4")
	}
	return driver.Shard{Index: index, Count: count}, nil
}

var sizeSyntax = regexp.MustCompile(`(?i)^(\d+(?:\.\d+)?) ?(?:([KMGT])(i?B|i)?|B?)$`)

// leastMemory is enough for one small package.
const leastMemory = 32 * driver.MiB

// parseMemory reads a size. Only KB, MB, GB and TB go by thousands.
func parseMemory(text string) (driver.Memory, error) {
	m := sizeSyntax.FindStringSubmatch(text)
	if m == nil {
		return 0, errors.New("expected a size such as 512MiB or 4GiB")
	}
	size, _ := strconv.ParseFloat(m[1], 64)
	if base := 1024.0; m[2] != "" {
		if strings.EqualFold(m[3], "B") {
			base = 1000
		}
		size *= math.Pow(base, float64(1+strings.Index("KMGT", strings.ToUpper(m[2]))))
	}
	if size < float64(leastMemory) || size > 1<<60 {
		return 0, errors.New("expected a size of at least " + leastMemory.String() + ", with its unit, such as 4GiB")
	}
	return driver.Memory(size), nil
}
