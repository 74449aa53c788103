package unannotated

// want: conditional
func CountWithStack(root *Tree) (n int) {
	for stack := []*Tree{root}; len(stack) > 0; {
		t := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; t != nil {
			n++
			stack = append(stack, t.Left, t.Right)
		}
	}
	return n
}

type Folder struct {
	Kids  []*Folder
	Named map[string]*Folder
}

// want: conditional
func CountWithQueue(root *Folder) (n int) {
	for queue := []*Folder{root}; len(queue) > 0; queue = queue[1:] {
		n++
		queue = append(queue, queue[0].Kids...)
	}
	return n
}

// want: conditional
func CountNamed(root *Folder) (n int) {
	var stack []*Folder
	for stack = append(stack, root); len(stack) > 0; n++ {
		last := len(stack) - 1
		f := stack[last]
		stack = stack[:last]
		for _, kid := range f.Named {
			stack = append(stack, kid)
		}
	}
	return n
}

// want: refuted
// open: no client can call it
func pushItselfBack(root *Tree) {
	for queue := []*Tree{root}; len(queue) > 0; queue = queue[1:] {
		t := queue[0]
		queue = append(queue, t.Left, t)
	}
}

// want: refuted
// open: no client can call it
func popTheChildOnly(root *Tree) {
	for stack := []*Tree{root}; len(stack) > 0; {
		stack = append(stack, stack[len(stack)-1].Left)
		_ = stack[len(stack)-1]
		stack = stack[:len(stack)-1]
	}
}

// want: refuted
// open: no client can call it
func popWithoutReading(root *Tree) {
	queue := []*Tree{root}
	for t := queue[0]; len(queue) > 0; queue = queue[1:] {
		queue = append(queue, t.Left)
	}
}

// want: refuted
// open: no client can call it
func readFrontPopBack(root *Tree) {
	for list := []*Tree{root}; len(list) > 0; list = list[:len(list)-1] {
		list = append(list, list[0].Left)
	}
}

// want: refuted
// open: no client can call it
func refillThroughAlias(root *Tree) {
	all := []*Tree{root, root}
	for stack := all; len(stack) > 0; {
		t := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		stack = append(stack, t.Left)
		all[1] = root
	}
}
