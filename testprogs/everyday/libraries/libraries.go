// Package libraries holds everyday loops over patterns, scanners, dates and big numbers.
//
// flags: -all
package libraries

import (
	"bufio"
	"io"
	"math/big"
	"regexp"
	"strings"
	"time"
)

// want: proved
//
//fair:terminates
func Numbers(s string) {
	re := regexp.MustCompile(`\d+`)
	for loc := re.FindStringIndex(s); loc != nil; loc = re.FindStringIndex(s) {
		s = s[loc[1]:]
	}
}

// want: proved
func Words(s []byte) error {
	re, err := regexp.Compile(`\w+`)
	if err != nil {
		return err
	}
	for {
		loc := re.FindIndex(s)
		if loc == nil {
			return nil
		}
		s = s[loc[1]:]
	}
}

// want: proved
//
//fair:terminates
func Lines(s string) (n int) {
	r := strings.NewReader(s)
	for sc := bufio.NewScanner(r); sc.Scan(); {
		n++
	}
	return n
}

// want: proved
func Bytes(s string) (n int) {
	var r io.Reader = strings.NewReader(s)
	if s == "" {
		return 0
	}
	in := bufio.NewReader(r)
	for {
		if _, err := in.ReadByte(); err != nil {
			return n
		}
		n++
	}
}

// Refilled never ends on a line, unless the scanner does.
//
// want: conditional
func Refilled(s string) {
	r := strings.NewReader(s)
	for sc := bufio.NewScanner(r); sc.Scan(); {
		r.Reset(s)
	}
}

// want: proved
//
//fair:terminates
func Monday(t time.Time) time.Time {
	for t.Weekday() != time.Monday {
		t = t.AddDate(0, 0, 1)
	}
	return t
}

// want: proved
func Next(t time.Time, day uint) time.Time {
	for t.Weekday() != time.Weekday(day%7) {
		t = t.AddDate(0, 0, 1)
	}
	return t
}

// want: proved
func LastWorkday(t time.Time) time.Time {
	for t.Weekday() == time.Saturday || t.Weekday() == time.Sunday {
		t = t.Add(-24 * time.Hour)
	}
	return t
}

// want: proved
func AddWorkdays(t time.Time, n int) time.Time {
	for n > 0 {
		t = t.AddDate(0, 0, 1)
		if day := t.Weekday(); day != time.Saturday && day != time.Sunday {
			n--
		}
	}
	return t
}

// want: proved
//
//fair:terminates
func Halve(n *big.Int) {
	for x := new(big.Int).Abs(n); x.Sign() > 0; {
		x.Rsh(x, 1)
	}
}

// want: proved
func Base58(n *big.Int) (digits []byte) {
	x, base, zero, rest := new(big.Int).Set(n), big.NewInt(58), big.NewInt(0), new(big.Int)
	for x.Cmp(zero) > 0 {
		x.DivMod(x, base, rest)
		digits = append(digits, byte(rest.Int64()))
	}
	return digits
}

// want: proved
func Factorial(n *big.Int) *big.Int {
	product, one := big.NewInt(1), big.NewInt(1)
	for i := big.NewInt(1); i.Cmp(n) <= 0; i.Add(i, one) {
		product.Mul(product, i)
	}
	return product
}

// HalveNegative stays at -1.
//
// want: refuted
func HalveNegative(n int64) {
	for x := big.NewInt(n); x.Sign() != 0; {
		x.Rsh(x, 1)
	}
}

// Restored calls a method that has no contract.
//
// want: refuted
// open: SetString is approximate
func Restored() {
	for x := big.NewInt(8); x.Sign() > 0; x.SetString("8", 10) {
		x.Rsh(x, 1)
	}
}
