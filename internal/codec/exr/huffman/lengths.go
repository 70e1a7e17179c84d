package huffman

import "slices"

// Builder chooses the lengths of a prefix code. Its zero value is ready, and keeps scratch space.
type Builder struct {
	leaves []uint64 // a count above a symbol, so that they sort together
	nodes  []node
}

type node struct {
	weight        uint64
	parent, depth int32
}

// Lengths gives each counted symbol a length of at most limit, and the others 0. The code is
// complete if at least two symbols are counted.
func (b *Builder) Lengths(lengths []uint8, counts []uint32, limit int) {
	clear(lengths)
	b.leaves = b.leaves[:0]
	for symbol, n := range counts {
		if n > 0 {
			b.leaves = append(b.leaves, uint64(n)<<32|uint64(symbol))
		}
	}
	slices.Sort(b.leaves)
	// Raising the rarest counts makes the tree shallower, and costs little since they are rare.
	for least := uint64(1); b.grow(least) > limit; {
		least *= 2
	}
	for i, leaf := range b.leaves {
		lengths[uint32(leaf)] = uint8(max(1, b.nodes[i].depth))
	}
}

// grow builds the tree and returns its depth. Leaves and joins are each in order of weight, so the
// lightest node is at the front of one or the other.
func (b *Builder) grow(least uint64) int {
	leaves := len(b.leaves)
	nodes := slices.Grow(b.nodes[:0], 2*leaves)
	for _, leaf := range b.leaves {
		nodes = append(nodes, node{weight: max(least, leaf>>32)})
	}
	leaf, join := 0, leaves
	for len(nodes) < 2*leaves-1 {
		var sum uint64
		for range 2 {
			next := &join
			if leaf < leaves && (join == len(nodes) || nodes[leaf].weight <= nodes[join].weight) {
				next = &leaf
			}
			nodes[*next].parent = int32(len(nodes))
			sum += nodes[*next].weight
			*next++
		}
		nodes = append(nodes, node{weight: sum})
	}
	deepest := int32(0)
	for i := len(nodes) - 2; i >= 0; i-- {
		nodes[i].depth = nodes[nodes[i].parent].depth + 1
		deepest = max(deepest, nodes[i].depth)
	}
	b.nodes = nodes
	return int(deepest)
}
