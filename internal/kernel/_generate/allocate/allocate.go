// Package allocate gives a function's values their registers. It first moves values to the frame until
// the rest fit, then lends the registers that are left to what is read from memory most, and only then
// chooses a register for each.
package allocate

import (
	"math"
	"slices"

	"github.com/ssao/ssao/internal/kernel/generate/ir"
)

// What a spilled value costs, against 1 for a load or a store. An operand in memory takes no instruction
// of its own, and a variable in memory makes each turn of its loop wait for a store.
const operandCost, variableCost = .3, 2

type allocator struct {
	*ir.Function
	target *ir.Target
	// brief values only carry an operand to or from memory, so spilling them gains nothing.
	brief map[*ir.Value]bool
}

// Registers rewrites the function so that the target can take every instruction as it stands.
func Registers(f *ir.Function, target *ir.Target) {
	a := &allocator{f, target, map[*ir.Value]bool{}}
	a.removeDead()
	a.foldLoads()
	a.coalesce()
	a.legalise()
	for a.relievePressure() {
	}
	a.keepAcrossLoops()
	a.reuseLoads()
	for !a.colour() {
	}
}

// relievePressure spills the value that frees the most crowded code for the least, if any is crowded.
func (a *allocator) relievePressure() bool {
	l := a.analyse()
	return a.spillBest(l, func(class ir.Class, p int) bool { return l.pressure[class][p] > a.target.Registers[class] })
}

func (a *allocator) spillBest(l liveness, crowded func(class ir.Class, p int) bool) bool {
	var best *ir.Value
	least := math.Inf(1)
	for _, v := range l.lives {
		if a.brief[v.value] {
			continue
		}
		relief := 0.0
		for p := range v.live.all() {
			if crowded(v.value.Class, p) && !slices.Contains([2][]int{v.reads, v.writes}[p%2], p/2) {
				relief += a.Code[p/2].Weight
			}
		}
		if relief == 0 {
			continue
		}
		if price := a.spillCost(v) / relief; price < least {
			best, least = v.value, price
		}
	}
	if best == nil {
		return false
	}
	best.Place, best.Address = ir.Slot, a.Reserve(4*a.target.Lanes)
	a.legalise()
	return true
}

func (a *allocator) spillCost(v *life) (cost float64) {
	for _, i := range v.reads {
		cost += a.readCost(a.Code[i], v.value)
	}
	for _, i := range v.writes {
		if cost += a.Code[i].Weight; len(v.writes) > 1 {
			cost += variableCost * a.Code[i].Weight
		}
	}
	return cost
}

// readCost is that of reading v from memory and not from a register.
func (a *allocator) readCost(inst *ir.Inst, v *ir.Value) float64 {
	i := slices.Index(inst.In, v)
	taken := slices.ContainsFunc(inst.In, func(other *ir.Value) bool { return other != v && !other.InRegister() })
	if i >= 0 && !taken && inst.Op != ir.Move && a.target.Accepts(inst, i, &ir.Value{Class: v.Class, Place: ir.Slot}) {
		return operandCost * inst.Weight
	}
	return inst.Weight
}

// colour chooses registers in the order that values appear. The gaps in variables' lives can defeat that,
// though no point is crowded; then it spills one more value and reports failure.
func (a *allocator) colour() bool {
	l := a.analyse()
	partners := map[*ir.Value][]*ir.Value{}
	for _, inst := range a.Code {
		shared := inst.In
		if inst.Op != ir.Move {
			shared = a.target.Overwrites(inst)
		}
		for _, v := range shared {
			partners[inst.Out], partners[v] = append(partners[inst.Out], v), append(partners[v], inst.Out)
		}
	}
	var busy [ir.Classes][]points
	for class, count := range a.target.Registers {
		for range count {
			busy[class] = append(busy[class], newPoints(len(a.Code)))
		}
	}
	for _, v := range l.lives {
		v.value.Number = -1
	}
	for _, v := range l.lives {
		registers := busy[v.value.Class]
		choices := a.choices(v, partners[v.value])
		i := slices.IndexFunc(choices, func(r int) bool { return !registers[r].meets(v.live) })
		if i < 0 {
			if !a.spillBest(l, func(class ir.Class, p int) bool { return class == v.value.Class && v.live.has(p) }) {
				panic("an instruction needs more registers than there are")
			}
			return false
		}
		v.value.Number = choices[i]
		registers[choices[i]].addAll(v.live)
	}
	return true
}

// choices lists the registers for a value, its partners' first.
func (a *allocator) choices(v *life, partners []*ir.Value) (choices []int) {
	for _, other := range partners {
		if other.Place == ir.Register && other.Class == v.value.Class && other.Number >= 0 {
			choices = append(choices, other.Number)
		}
	}
	for r := range a.target.Registers[v.value.Class] {
		choices = append(choices, r)
	}
	return choices
}
