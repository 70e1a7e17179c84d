package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() { byteGroup("wavelet", func() { kernel("joinSquaresAVX2", "HaarSquares", joinSquares) }) }

func splatWord(address operand.Mem) V {
	r := newV()
	asm.VPBROADCASTW(address, r.Op)
	return r
}

func joinSquares(k Struct) {
	haar := Struct{"Haar", k.Base} // the first field
	halfMask, bias := splatWord(haar.Field("halfMask")), splatWord(haar.Field("bias"))
	field := func(name string) V { return load(k.Field(name)).Reg() }
	means, differences, first, active := field("means"), field("differences"), field("first"), field("active")
	// join gives the second word of a pair, and what to add for the first.
	join := func(mean, difference V) (second, gap V) {
		half := newV()
		asm.VPSRAW(operand.U8(1), difference.Op, half.Op)
		return binary(asm.VPSUBW, mean, half.And(halfMask)), difference.Xor(bias)
	}
	lines := [2]reg.GPVirtual{k.Int("top"), k.Int("bottom")}
	loop(k.Len("top"), 2*lanes, func(i reg.GPVirtual) {
		before := [2]V{load(pairAt(lines[0], i)).Reg(), load(pairAt(lines[1], i)).Reg()}
		step("Between the lines")
		lower, gap := join(before[0], before[1])
		for line, v := range [2]V{binary(asm.VPADDW, lower, gap), lower} {
			step("Along a line")
			second, gap := join(binary(asm.VPSHUFB, v, means), binary(asm.VPSHUFB, v, differences))
			after := binary(asm.VPADDW, second, gap.And(first))
			asm.VPBLENDVB(active.Op, after.Op, before[line].Op, after.Op)
			after.Store(pairAt(lines[line], i))
		}
	})
}
