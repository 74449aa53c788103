package gomodel

// want: proved
//
//fair:terminates
func EmptyMapHasNoKeys(m map[int]bool) {
	if len(m) == 0 {
		m[1] = true
		for m[2] {
		}
	}
}

// want: proved
// open: proofs do not count keys
//
//fair:terminates
func LengthCountsKeys(m map[int]bool) {
	for len(m) == 1 && m[1] && m[2] {
	}
}

// want: proved
//
//fair:terminates
func TwoKeysAtMost(m map[bool]int) {
	for len(m) > 2 {
	}
}

// want: refuted
//
//fair:terminates
func TwoNamesOfOneMap(a, b map[int]int) {
	for a[0] > 0 {
		a[0]--
		b[0]++
	}
}

// want: refuted
//
//fair:terminates
func AnyOrder() {
	for k := range map[int]bool{1: true, 2: true} {
		for k == 2 {
		}
		return
	}
}

type key struct {
	id int
	_  int
}

// want: proved
//
//fair:terminates
func BlankFieldsOfKeys(a, b key) {
	m := map[key]bool{a: true}
	for a.id == b.id && !m[b] {
	}
}

// want: refuted
//
//fair:terminates
func NilMapReadsAsZero() {
	var m map[string]int
	for m["done"] == 0 {
		delete(m, "done")
	}
}

// want: refuted
//
//fair:terminates
func CycleOfLinks(next map[int]int, at int) {
	for at != 0 {
		at = next[at]
	}
}

// want: refuted
//
//fair:terminates
func CycleOfNames(next map[string]string, at string) {
	for at != "" {
		at = next[at]
	}
}

// want: refuted
//
//fair:terminates
func OddValue(m map[string]int8) {
	for _, v := range m {
		for v != 0 {
			v -= 2
		}
	}
}

// A map with a length has a key, whatever a counterexample would like.
//
// want: proved
//
//fair:terminates
func RangeGivesKeysOfTheMap(m map[int]bool) {
	for k, v := range m {
		for m[k] != v {
		}
	}
}

var widths = map[byte]int{'a': 1, 'b': 2}

// want: refuted
//
//fair:terminates
func MissingFromTable(s string) {
	for i := 0; i < len(s); {
		i += widths[s[i]]
	}
}

// want: proved
//
//fair:terminates
func FoundInTable(s string) {
	for i := 0; i < len(s); {
		if width, ok := widths[s[i]]; ok {
			i += width
		} else {
			i++
		}
	}
}
