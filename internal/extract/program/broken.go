package program

import (
	"path/filepath"
	"slices"
)

// Drop takes the named packages that have the faults, or import one that does, out of s.Roots.
// It changes nothing, and reports false, if that would take out none of them or all.
func (s *Sources) Drop(faults Errors) bool {
	byFile, byFolder := map[string][]*Source{}, map[string][]*Source{}
	for _, src := range s.All() {
		byFolder[src.Dir] = append(byFolder[src.Dir], src)
		for _, file := range src.Files {
			byFile[file.Name] = append(byFile[file.Name], src)
		}
	}
	broken := map[*Source]bool{}
	for _, fault := range faults {
		owners := byFile[fault.Pos.Filename]
		// The place may be in an automaton, or in the file that cgo or a generator read.
		for dir := fault.Pos.Filename; owners == nil && dir != filepath.Dir(dir); {
			dir = filepath.Dir(dir)
			owners = byFolder[dir]
		}
		for _, src := range owners {
			broken[src] = true
		}
	}
	return s.drop(broken, faults)
}

func (s *Sources) drop(broken map[*Source]bool, faults Errors) bool {
	for _, src := range s.All() {
		for _, imported := range src.Imports {
			broken[src] = broken[src] || broken[imported]
		}
	}
	var sound []*Source
	var dropped []string
	for _, root := range s.Roots {
		if broken[root] {
			dropped = append(dropped, root.ID)
		} else {
			sound = append(sound, root)
		}
	}
	if len(sound) == 0 || len(dropped) == 0 {
		return false
	}
	s.Roots, s.Faults, s.Dropped = sound, slices.Concat(s.Faults, faults).sorted(), append(s.Dropped, dropped...)
	slices.Sort(s.Dropped)
	return true
}
