// Package since finds the declarations that differ from those of a git revision.
package since

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/program"
)

// Changes compares the work tree that holds dir, untracked files included, with a revision.
func Changes(ctx context.Context, dir, revision string) (*program.Changes, error) {
	up, err := git(ctx, dir, "rev-parse", "--show-cdup")
	if err != nil {
		return nil, fmt.Errorf("-since needs a git repository: %w", err)
	}
	root := filepath.Join(dir, strings.TrimSpace(up))
	commit, err := git(ctx, root, "rev-parse", "--verify", "--quiet", "--end-of-options", revision+"^{commit}")
	if err != nil {
		return nil, fmt.Errorf("-since: git knows no revision %q (a shallow clone may have to fetch it)", revision)
	}
	commit = strings.TrimSpace(commit)
	tracked, err := git(ctx, root, "diff", "--name-only", "--no-renames", "-z", commit, "--")
	untracked, untrackedErr := git(ctx, root, "ls-files", "--others", "--exclude-standard", "-z")
	if err = cmp.Or(err, untrackedErr); err != nil {
		return nil, fmt.Errorf("-since: %w", err)
	}

	changes := &program.Changes{Names: map[string]map[string]bool{}, Files: map[string]bool{}}
	folders := map[string]*comparison{}
	paths := strings.FieldsFunc(tracked+untracked, func(r rune) bool { return r == 0 })
	for _, path := range slices.Compact(slices.Sorted(slices.Values(paths))) {
		file := filepath.Join(root, filepath.FromSlash(path))
		switch changes.Files[file] = true; {
		case slices.Contains([]string{"go.mod", "go.work"}, filepath.Base(file)):
			changes.Everything = true
		case filepath.Ext(file) == ".go":
			folder := filepath.Dir(file)
			if folders[folder] == nil {
				folders[folder] = newComparison()
			}
			// A file that is missing on one side declares nothing there.
			before, _ := git(ctx, root, "cat-file", "blob", commit+":"+path)
			after, _ := os.ReadFile(file)
			folders[folder].add([]byte(before), after)
		}
	}
	for folder, c := range folders {
		if names := c.changed(); len(names) > 0 {
			changes.Names[folder] = names
		}
	}
	return changes, ctx.Err()
}

func git(ctx context.Context, dir string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir = dir
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		err = errors.New(string(bytes.TrimSpace(exit.Stderr)))
	}
	return string(out), err
}
