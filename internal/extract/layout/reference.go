package layout

// Reference reports whether the leaf is the address in a pointer, a map, a channel or an interface.
func (l Leaf) Reference() bool { return l.Class == Address && (l.aspect == "" || l.aspect == "data") }
