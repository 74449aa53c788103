package unannotated

import (
	"errors"
	"reflect"
	"unicode/utf8"
)

func scanWord(s string) (word, rest string, err error) {
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case c == '"':
			if word, rest, err = scanWord(s[i+1:]); err != nil {
				return "", s, err
			}
			return word, rest, nil
		case c == ' ':
			return s[:i], s[i+1:], nil
		}
	}
	return "", s, errors.New("no end")
}

// Only a call that succeeds is sure to take something.
//
// want: proved
func SplitWords(s string) (words []string, err error) {
	for s != "" {
		var word string
		if word, s, err = scanWord(s); err != nil {
			return nil, err
		}
		words = append(words, word)
	}
	return words, nil
}

// want: refuted
// open: the call is summarised
func wordsDespiteErrors(s string) {
	for s != "" {
		_, s, _ = scanWord(s)
	}
}

// want: proved
func CountRunes[Text ~string | ~[]byte](text Text) (n int) {
	for i := 0; i < len(text); n++ {
		_, size := utf8.DecodeRuneInString(string(text[i:min(i+4, len(text))]))
		i += size
	}
	return n
}

type history struct{ at *Tree }

func (h *history) Back() bool {
	h.at = h.at.Left
	return h.at != nil
}

// want: conditional
// open: the condition speaks of the module itself
func rewind(h *history, use func(*history)) {
	for h.Back() {
		use(h)
	}
}

// want: conditional
func SumValues(v reflect.Value, use func(reflect.Value)) {
	for i := 0; i < v.Len(); i++ {
		use(v.Index(i))
	}
}
