package driver

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var sizeSyntax = regexp.MustCompile(`(?i)^(\d+(?:\.\d+)?) ?(?:([KMGT])(i?B|i)?|B?)$`)

// leastMemory is enough for one small package.
const leastMemory = 32 * MiB

// ParseMemory reads a size. Only KB, MB, GB and TB go by thousands.
func ParseMemory(text string) (Memory, error) {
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
	return Memory(size), nil
}
