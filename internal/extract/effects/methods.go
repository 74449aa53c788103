package effects

// MayCallMethod reports whether s may make a dynamic call of an exported method with one of the given names.
func (a *Analysis) MayCallMethod(s *Summary, names ...string) bool {
	wanted := Nothing()
	a.callsMethods(wanted, names)
	for selector := range wanted.calls.all {
		if s.calls.has(selector) {
			return true
		}
	}
	return !s.bounded
}
