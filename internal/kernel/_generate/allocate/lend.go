package allocate

import (
	"cmp"
	"slices"

	"github.com/ssao/ssao/internal/kernel/generate/ir"
)

// lendable reports whether the instruction would gain from having input v in a register.
func lendable(inst *ir.Inst, v *ir.Value) bool {
	immediate := v.Place == ir.Constant && v.Class == ir.Scalar && inst.Op != ir.Move
	return (v.Place == ir.Slot || v.Place == ir.Constant) && !immediate
}

// hasRoom reports whether a register can hold v from point from to point to, given that the brief
// copies of v would then go.
func (a *allocator) hasRoom(l liveness, v *ir.Value, from, to int, holder *life) bool {
	held := newPoints(len(a.Code))
	if holder != nil {
		held.addAll(holder.live)
	}
	for _, inst := range a.Code[from/2 : to/2+1] {
		if inst.Op == ir.Move && inst.In[0] == v && a.brief[inst.Out] {
			held.addAll(l.of[inst.Out].live)
		}
	}
	for p := from; p <= to; p++ {
		if l.pressure[v.Class][p] >= a.target.Registers[v.Class] && !held.has(p) {
			return false
		}
	}
	return true
}

// keepAcrossLoops loads constants and slots before the loops that only read them, busiest loop first.
func (a *allocator) keepAcrossLoops() {
	var backJumps []*ir.Inst
	labels := labelsOf(a.Code)
	for i, inst := range a.Code {
		if inst.Op.Jumps() && labels[inst.Text] < i {
			backJumps = append(backJumps, inst)
		}
	}
	slices.SortStableFunc(backJumps, func(x, y *ir.Inst) int { return cmp.Compare(y.Weight, x.Weight) })
	for _, jump := range backJumps {
		for a.keepOneAcross(labelsOf(a.Code)[jump.Text], slices.Index(a.Code, jump)) {
		}
	}
}

func (a *allocator) keepOneAcross(top, bottom int) bool {
	l, body := a.analyse(), a.Code[top:bottom+1]
	var candidates []*ir.Value
	gain := map[*ir.Value]float64{}
	for _, inst := range body {
		for _, v := range inst.In {
			if lendable(inst, v) {
				if gain[v] == 0 {
					candidates = append(candidates, v)
				}
				gain[v] += a.readCost(inst, v)
			}
		}
	}
	slices.SortStableFunc(candidates, func(x, y *ir.Value) int { return cmp.Compare(gain[y], gain[x]) })
	for _, v := range candidates {
		if slices.ContainsFunc(body, func(inst *ir.Inst) bool { return inst.Out == v }) || !a.hasRoom(l, v, 2*top, 2*bottom+1, nil) {
			continue
		}
		kept := &ir.Value{Class: v.Class}
		for _, inst := range body {
			if lendable(inst, v) {
				replaceReads(inst, v, kept)
			}
		}
		a.Code = slices.Insert(a.Code, top, &ir.Inst{Op: ir.Move, Out: kept, In: []*ir.Value{v}, Weight: a.Code[top-1].Weight})
		a.coalesce()
		return true
	}
	return false
}

// reuseLoads reads a constant or a slot from the register that it has just passed through.
func (a *allocator) reuseLoads() {
	l := a.analyse()
	for i, inst := range a.Code {
		for _, v := range inst.In {
			if !lendable(inst, v) {
				continue
			}
			if holder, since := a.lastHolder(v, i); holder != nil && a.hasRoom(l, v, 2*since+1, 2*i, l.of[holder]) {
				replaceReads(inst, v, holder)
				delete(a.brief, holder)
				l = a.analyse()
			}
		}
	}
	a.coalesce()
}

// lastHolder finds a register that is sure to equal v at instruction i, and the move that made it so.
func (a *allocator) lastHolder(v *ir.Value, i int) (holder *ir.Value, since int) {
	for since = i - 1; since >= 0 && a.Code[since].Op != ir.Label; since-- {
		switch inst := a.Code[since]; {
		case inst.Out == v:
			holder = inst.In[0]
		case inst.Op == ir.Move && inst.In[0] == v:
			holder = inst.Out
		default:
			continue
		}
		if holder.Place != ir.Register || slices.ContainsFunc(a.Code[since+1:i], func(inst *ir.Inst) bool { return inst.Out == holder }) {
			break
		}
		return holder, since
	}
	return nil, 0
}
