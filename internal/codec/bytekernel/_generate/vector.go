package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
)

const (
	lanes       = 8
	vectorBytes = 4 * lanes
)

// V is eight 32-bit lanes, in a register or in memory. Methods return a new register unless they say
// otherwise.
type V struct{ Op operand.Op }

func newV() V { return V{asm.YMM()} }

// load names the vector at an address; nothing is read until it is used.
func load(address operand.Mem) V { return V{address} }

func zero() V {
	r := newV()
	asm.VXORPS(r.Op, r.Op, r.Op)
	return r
}

var constants map[[lanes]uint32]V

func table(bits [lanes]uint32) V {
	if _, known := constants[bits]; !known {
		constants[bits] = V{asm.StaticGlobal(fmt.Sprintf("constant%d", len(constants)))}
		asm.DataAttributes(attr.RODATA | attr.NOPTR)
		for _, b := range bits {
			asm.AppendDatum(operand.U32(b))
		}
	}
	return constants[bits]
}

func integer(b uint32) V { return table([lanes]uint32{b, b, b, b, b, b, b, b}) }

func (a V) inMemory() bool { return operand.IsMem(a.Op) }

// Copy returns a in a new register.
func (a V) Copy() V {
	r := newV()
	asm.VMOVUPS(a.Op, r.Op)
	return r
}

// Reg returns a in a register.
func (a V) Reg() V {
	if a.inMemory() {
		return a.Copy()
	}
	return a
}

// Set overwrites a, which carries a value round a loop or out of a branch.
func (a V) Set(b V) {
	if a.inMemory() {
		b = b.Reg()
	}
	asm.VMOVUPS(b.Op, a.Op)
}

// Store writes a to an address.
func (a V) Store(address operand.Mem) { load(address).Set(a) }

type instruction func(...operand.Op)

func binary(op instruction, a, b V) V {
	r := newV()
	op(b.Op, a.Reg().Op, r.Op)
	return r
}

func commutative(op instruction, a, b V) V {
	if a.inMemory() {
		a, b = b, a
	}
	return binary(op, a, b)
}

func (a V) Add(b V) V { return commutative(asm.VADDPS, a, b) }
func (a V) Sub(b V) V { return binary(asm.VSUBPS, a, b) }
func (a V) Mul(b V) V { return commutative(asm.VMULPS, a, b) }

func (a V) And(b V) V { return commutative(asm.VANDPS, a, b) }
func (a V) Xor(b V) V { return commutative(asm.VXORPS, a, b) }
