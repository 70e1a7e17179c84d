package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const phases = 4

func init() {
	group("phases", func() {
		kernel("splitPhasesAVX2", "Phased", splitPhases)
		kernel("joinPhasesAVX2", "Phased", joinPhases)
	})
}

// eachPhasedBlock visits the row 32 values at a time; i counts the values of one phase.
func eachPhasedBlock(k Struct, body func(row operand.Mem, i reg.GPVirtual)) {
	n, row := k.Len("Row"), k.Int("Row")
	asm.SHRQ(operand.U8(2), n)
	asm.ANDQ(operand.I8(-lanes), n)
	loop(n, lanes, func(i reg.GPVirtual) {
		body(operand.Mem{Base: row}, i)
		asm.ADDQ(operand.U32(phases*vectorBytes), row)
	})
}

func splitPhases(k Struct) {
	eachPhasedBlock(k, func(row operand.Mem, i reg.GPVirtual) {
		var quads [phases]V
		for q := range quads {
			r := asm.YMM()
			asm.VMOVUPS(row.Offset(16*q), r.AsX())
			asm.VINSERTF128(operand.U8(1), row.Offset(64+16*q), r, r)
			quads[q] = V{r}
		}
		for phase, v := range transposeHalves(quads) {
			v.Store(at(k.Element("Phase", phase), i))
		}
	})
}

func joinPhases(k Struct) {
	eachPhasedBlock(k, func(row operand.Mem, i reg.GPVirtual) {
		var split [phases]V
		for phase := range split {
			split[phase] = load(at(k.Element("Phase", phase), i)).Reg()
		}
		for q, v := range transposeHalves(split) {
			asm.VMOVUPS(v.Op.(reg.VecVirtual).AsX(), row.Offset(16*q))
			asm.VEXTRACTF128(operand.U8(1), v.Op, row.Offset(64+16*q))
		}
	})
}

// transposeHalves transposes the 4 × 4 matrix in the low halves, and that in the high halves.
func transposeHalves(v [4]V) [4]V {
	a, b := binary(asm.VUNPCKLPS, v[0], v[1]), binary(asm.VUNPCKHPS, v[0], v[1])
	c, d := binary(asm.VUNPCKLPS, v[2], v[3]), binary(asm.VUNPCKHPS, v[2], v[3])
	return [4]V{
		binary(asm.VUNPCKLPD, a, c), binary(asm.VUNPCKHPD, a, c),
		binary(asm.VUNPCKLPD, b, d), binary(asm.VUNPCKHPD, b, d),
	}
}
