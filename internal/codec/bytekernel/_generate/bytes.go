package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	byteGroup("bytes", func() {
		kernel("interleaveAVX2", "byteHalves", interleave)
		kernel("splitDifferencesAVX2", "byteHalves", splitDifferences)
		kernel("sumDifferencesAVX2", "byteSums", sumDifferences)
		kernel("adlerSumsAVX2", "byteSums", adlerSums)
	})
}

func byteAt(base, i reg.Register) operand.Mem { return operand.Mem{Base: base, Index: i, Scale: 1} }

func byteTable(value func(i int) byte) V {
	var bits [lanes]uint32
	for i := range vectorBytes {
		bits[i/4] |= uint32(value(i)) << (i % 4 * 8)
	}
	return table(bits)
}

// Selectors of joinHalves.
const (
	lowHalves   = 0x20
	highHalves  = 0x31
	zeroThenLow = 0x08
	highTwice   = 0x11
)

// joinHalves makes a vector of two 128-bit halves of a and b.
func joinHalves(which operand.U8, a, b V) V {
	return binary(func(o ...operand.Op) { asm.VPERM2I128(which, o[0], o[1], o[2]) }, a, b)
}

func interleave(k Struct) {
	whole, even, odd := k.Int("whole"), k.Int("even"), k.Int("odd")
	loop(k.Len("even"), vectorBytes, func(i reg.GPVirtual) {
		e, o := load(byteAt(even, i)).Reg(), load(byteAt(odd, i)).Reg()
		low, high := binary(asm.VPUNPCKLBW, e, o), binary(asm.VPUNPCKHBW, e, o)
		joinHalves(lowHalves, low, high).Store(pairAt(whole, i))
		joinHalves(highHalves, low, high).Store(pairAt(whole, i).Offset(vectorBytes))
	})
}

func splitDifferences(k Struct) {
	whole, even, odd := k.Int("whole"), k.Int("even"), k.Int("odd")
	evensFirst := byteTable(func(i int) byte { return byte(i%8*2 + i/8%2) }).Reg()
	loop(k.Len("even"), vectorBytes, func(i reg.GPVirtual) {
		sorted := func(offset int) V {
			before := pairAt(whole, i).Offset(offset)
			steps := binary(asm.VPSUBB, load(before.Offset(2)), load(before)).Xor(integer(0x80808080))
			r := binary(asm.VPSHUFB, steps, evensFirst)
			asm.VPERMQ(operand.U8(0b11_01_10_00), r.Op, r.Op)
			return r
		}
		a, b := sorted(0), sorted(vectorBytes)
		joinHalves(lowHalves, a, b).Store(byteAt(even, i))
		joinHalves(highHalves, a, b).Store(byteAt(odd, i))
	})
}

func sumDifferences(k Struct) {
	bytes, carry := k.Int("bytes"), newV()
	asm.VPBROADCASTB(k.Field("last"), carry.Op)
	lastOfHalf := byteTable(func(int) byte { return 15 }).Reg()
	loop(k.Len("bytes"), vectorBytes, func(i reg.GPVirtual) {
		step("Sum within each half")
		sums := load(byteAt(bytes, i)).Xor(integer(0x80808080))
		for by := 1; by < 16; by *= 2 {
			shifted := newV()
			asm.VPSLLDQ(operand.U8(by), sums.Op, shifted.Op)
			sums = binary(asm.VPADDB, sums, shifted)
		}
		step("Carry into the upper half, and into the next vector")
		totals := binary(asm.VPSHUFB, sums, lastOfHalf)
		lower := joinHalves(zeroThenLow, totals, totals)
		binary(asm.VPADDB, binary(asm.VPADDB, sums, lower), carry).Store(byteAt(bytes, i))
		totals = binary(asm.VPADDB, totals, lower)
		asm.VPADDB(joinHalves(highTwice, totals, totals).Op, carry.Op, carry.Op)
	})
}

func adlerSums(k Struct) {
	bytes, none := k.Int("bytes"), zero()
	plain, earlier, weighted := zero(), zero(), zero()
	distances, ones := byteTable(func(i int) byte { return byte(vectorBytes - i) }).Reg(), integer(0x00010001).Reg()
	loop(k.Len("bytes"), vectorBytes, func(i reg.GPVirtual) {
		b := load(byteAt(bytes, i)).Reg()
		asm.VPADDQ(plain.Op, earlier.Op, earlier.Op)
		sums := newV()
		asm.VPSADBW(none.Op, b.Op, sums.Op)
		asm.VPADDQ(sums.Op, plain.Op, plain.Op)
		asm.VPADDD(binary(asm.VPMADDWD, binary(asm.VPMADDUBSW, b, distances), ones).Op, weighted.Op, weighted.Op)
	})
	plain.Store(k.Field("plain"))
	earlier.Store(k.Field("earlier"))
	weighted.Store(k.Field("weighted"))
}
