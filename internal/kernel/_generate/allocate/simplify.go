package allocate

import (
	"slices"

	"github.com/ssao/ssao/internal/kernel/generate/ir"
)

// removeDead drops moves to the same place, and whatever computes a value that nothing reads.
func (a *allocator) removeDead() {
	for before := 0; before != len(a.Code); {
		before = len(a.Code)
		read := map[*ir.Value]bool{}
		for _, inst := range a.Code {
			inst.EachRead(func(v **ir.Value) { read[*v] = true })
		}
		a.Code = slices.DeleteFunc(a.Code, func(inst *ir.Inst) bool {
			return inst.Out != nil && !inst.Stores() && (!read[inst.Out] || inst.Op == ir.Move && inst.In[0] == inst.Out)
		})
	}
}

// foldLoads makes a vector that is loaded for one use an operand in memory.
func (a *allocator) foldLoads() {
	l := a.analyse()
	intervenes := func(inst *ir.Inst) bool { return inst.Stores() || inst.Op == ir.Label || inst.Op.Jumps() }
	for i, load := range a.Code {
		if load.Op != ir.Move || load.In[0].Place != ir.Memory || load.Out.Class != ir.Vector {
			continue
		}
		v := l.of[load.Out]
		if len(v.reads) != 1 || slices.ContainsFunc(a.Code[i:v.reads[0]], intervenes) {
			continue
		}
		user := a.Code[v.reads[0]]
		operand := slices.Index(user.In, load.Out)
		taken := slices.ContainsFunc(user.In, func(v *ir.Value) bool { return v.Place == ir.Memory })
		if user.Op != ir.Move && !taken && a.target.Accepts(user, operand, load.In[0]) {
			user.In[operand] = load.In[0]
		}
	}
	a.removeDead()
}

// coalesce makes the two sides of a move one value, unless one changes while the other is needed (Chaitin, 1981).
func (a *allocator) coalesce() {
	l := a.analyse()
	disturbs := func(writer, other *life) bool {
		return slices.ContainsFunc(writer.writes, func(i int) bool {
			inst := a.Code[i]
			copies := inst.Op == ir.Move && (inst.In[0] == other.value || inst.In[0] == writer.value)
			return !copies && other.live.has(2*i+1)
		})
	}
	for _, inst := range a.Code {
		if inst.Op != ir.Move {
			continue
		}
		to, from := l.of[inst.Out], l.of[inst.In[0]]
		if to == nil || from == nil || to == from || disturbs(to, from) || disturbs(from, to) {
			continue
		}
		for _, i := range to.reads {
			replaceReads(a.Code[i], to.value, from.value)
		}
		for _, i := range to.writes {
			a.Code[i].Out = from.value
		}
		from.live.addAll(to.live)
		from.reads, from.writes = append(from.reads, to.reads...), append(from.writes, to.writes...)
		delete(a.brief, from.value)
	}
	a.removeDead()
}

func replaceReads(inst *ir.Inst, old, with *ir.Value) {
	inst.EachRead(func(v **ir.Value) {
		if *v == old {
			*v = with
		}
	})
}

// legalise passes each operand that its instruction cannot take where it is through a register.
func (a *allocator) legalise() {
	var code []*ir.Inst
	for _, inst := range a.Code {
		move := func(to, from *ir.Value) {
			code = append(code, &ir.Inst{Op: ir.Move, Out: to, In: []*ir.Value{from}, Weight: inst.Weight})
		}
		load := func(v **ir.Value) {
			if from := *v; !from.InRegister() {
				to := a.newBrief(from.Class)
				move(to, from)
				replaceReads(inst, from, to)
			}
		}
		inst.EachAddressPart(load)
		direct := a.directInput(inst)
		for i := range inst.In {
			if i != direct {
				load(&inst.In[i])
			}
		}
		code = append(code, inst)
		if out := inst.Out; out != nil && !out.InRegister() && inst.Op != ir.Move {
			inst.Out = a.newBrief(out.Class)
			move(out, inst.Out)
		}
	}
	a.Code = code
}

// directInput is the one input that can stay out of a register, or −1. The kernel's data goes first,
// since a constant or a slot may yet get a register for a whole loop.
func (a *allocator) directInput(inst *ir.Inst) int {
	if inst.Op == ir.Move {
		if inst.Out.InRegister() {
			return 0
		}
		return -1
	}
	direct := -1
	for i, v := range inst.In {
		if !v.InRegister() && a.target.Accepts(inst, i, v) && (direct < 0 || inst.In[direct].Place != ir.Memory) {
			direct = i
		}
	}
	return direct
}

func (a *allocator) newBrief(class ir.Class) *ir.Value {
	v := &ir.Value{Class: class}
	a.brief[v] = true
	return v
}
