package main

import (
	"errors"
	"flag"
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
