package concurrent

func (b *builder) sample(start *node) { b.explore() }
