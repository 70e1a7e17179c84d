package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	byteGroup("halves", func() {
		kernel("floatsFromHalvesAVX2", "halves", floatsFromHalves)
		kernel("halvesFromFloatsAVX2", "halves", halvesFromFloats)
	})
}

// pairAt is the address of 16-bit element i.
func pairAt(base, i reg.Register) operand.Mem { return operand.Mem{Base: base, Index: i, Scale: 2} }

func loadHalves(address operand.Mem) V {
	r := newV()
	asm.VCVTPH2PS(address, r.Op)
	return r
}

func floatsFromHalves(k Struct) {
	floats, stored := k.Int("floats"), k.Int("stored")
	loop(k.Len("floats"), lanes, func(i reg.GPVirtual) { loadHalves(pairAt(stored, i)).Store(at(floats, i)) })
}

func halvesFromFloats(k Struct) {
	const nearest = 0
	floats, stored := k.Int("floats"), k.Int("stored")
	loop(k.Len("floats"), lanes, func(i reg.GPVirtual) {
		asm.VCVTPS2PH(operand.U8(nearest), load(at(floats, i)).Reg().Op, pairAt(stored, i))
	})
}
