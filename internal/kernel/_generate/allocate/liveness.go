package allocate

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/ssao/ssao/internal/kernel/generate/ir"
)

// points is a set of places in the code. Instruction i reads at point 2i, and writes at 2i + 1.
type points []uint64

func newPoints(instructions int) points { return make(points, instructions/32+1) }

func (s points) has(p int) bool { return s[p/64]>>(p%64)&1 != 0 }
func (s points) add(p int)      { s[p/64] |= 1 << (p % 64) }

func (s points) addAll(other points) {
	for i := range s {
		s[i] |= other[i]
	}
}

func (s points) meets(other points) bool {
	for i := range s {
		if s[i]&other[i] != 0 {
			return true
		}
	}
	return false
}

func (s points) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// A life is where a value needs its register, and the instructions that read and write it.
type life struct {
	value         *ir.Value
	live          points
	reads, writes []int
}

// liveness describes the values that are in registers.
type liveness struct {
	lives    []*life // in the order of their first mention
	of       map[*ir.Value]*life
	pressure [ir.Classes][]int // how many are live at each point
}

func labelsOf(code []*ir.Inst) map[string]int {
	labels := map[string]int{}
	for i, inst := range code {
		if inst.Op == ir.Label {
			labels[inst.Text] = i
		}
	}
	return labels
}

func (a *allocator) analyse() liveness {
	code, l := a.Code, liveness{of: map[*ir.Value]*life{}}
	lifeOf := func(v *ir.Value) *life {
		if l.of[v] == nil {
			l.of[v] = &life{value: v, live: newPoints(len(code))}
			l.lives = append(l.lives, l.of[v])
		}
		return l.of[v]
	}
	labels, before := labelsOf(code), make([][]int, len(code)+1)
	for i, inst := range code {
		if inst.Op != ir.Jump {
			before[i+1] = append(before[i+1], i)
		}
		if inst.Op.Jumps() {
			before[labels[inst.Text]] = append(before[labels[inst.Text]], i)
		}
		inst.EachRead(func(v **ir.Value) {
			if (*v).Place == ir.Register {
				lifeOf(*v).reads = append(lifeOf(*v).reads, i)
			}
		})
		if v := inst.Out; v != nil && v.Place == ir.Register {
			lifeOf(v).writes = append(lifeOf(v).writes, i)
			lifeOf(v).live.add(2*i + 1)
		}
	}
	for class := range l.pressure {
		l.pressure[class] = make([]int, 2*len(code))
	}
	for _, v := range l.lives {
		for _, i := range v.reads {
			v.reachBack(i, code, before)
			if a.target.Spares != nil && slices.Contains(a.target.Spares(code[i]), v.value) {
				v.live.add(2*i + 1)
			}
		}
		for p := range v.live.all() {
			l.pressure[v.value.Class][p]++
		}
	}
	return l
}

// reachBack makes the value live from instruction i back to wherever it was written.
func (v *life) reachBack(i int, code []*ir.Inst, before [][]int) {
	if v.live.has(2 * i) {
		return
	}
	v.live.add(2 * i)
	for _, j := range before[i] {
		v.live.add(2*j + 1)
		if code[j].Out != v.value {
			v.reachBack(j, code, before)
		}
	}
}
