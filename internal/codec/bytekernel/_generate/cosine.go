package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() { byteGroup("cosine", func() { kernel("inverseCosinesAVX2", "cosines", inverseCosines) }) }

func inverseCosines(k Struct) {
	band, terms, count := k.Int("band"), k.Int("terms"), k.Len("band")
	rowBytes := loadInt(count)
	asm.SHRQ(operand.U8(1), rowBytes)
	loop(count, lanes*lanes, func(i reg.GPVirtual) {
		var square [lanes]V
		for column := range square {
			square[column] = loadHalves(pairAt(terms, i).Offset(2 * lanes * column))
		}
		step("Across")
		square = transpose(inverseCosine(k, square))
		step("Down")
		row := loadInt(band)
		for _, v := range inverseCosine(k, square) {
			v.Store(operand.Mem{Base: row})
			asm.ADDQ(rowBytes, row)
		}
		asm.ADDQ(operand.U8(vectorBytes), band)
	})
}

// inverseCosine rounds as its twin does, so it fuses nothing.
func inverseCosine(k Struct, t [lanes]V) (out [lanes]V) {
	times := func(term, weight int) V { return t[term].Mul(load(k.Field("weights").Offset(weight * vectorBytes))) }
	put := func(i int, even, odd V) { out[i], out[lanes-1-i] = even.Add(odd), even.Sub(odd) }
	mean, middle := times(0, 4), times(4, 4)
	outer, inner := mean.Add(middle), mean.Sub(middle)
	outerTurn, innerTurn := times(2, 2).Add(times(6, 6)), times(2, 6).Sub(times(6, 2))
	put(0, outer.Add(outerTurn), times(1, 1).Add(times(3, 3)).Add(times(5, 5).Add(times(7, 7))))
	put(3, outer.Sub(outerTurn), times(1, 7).Sub(times(3, 5)).Add(times(5, 3).Sub(times(7, 1))))
	put(1, inner.Add(innerTurn), times(1, 3).Sub(times(3, 7)).Sub(times(5, 1).Add(times(7, 5))))
	put(2, inner.Sub(innerTurn), times(1, 5).Sub(times(3, 1)).Add(times(5, 7).Add(times(7, 3))))
	return out
}

func transpose(m [lanes]V) [lanes]V {
	for i := 0; i < lanes; i += 2 {
		m[i], m[i+1] = binary(asm.VUNPCKLPS, m[i], m[i+1]), binary(asm.VUNPCKHPS, m[i], m[i+1])
	}
	for i := 0; i < lanes; i += 4 {
		m[i], m[i+1], m[i+2], m[i+3] = binary(asm.VUNPCKLPD, m[i], m[i+2]), binary(asm.VUNPCKHPD, m[i], m[i+2]),
			binary(asm.VUNPCKLPD, m[i+1], m[i+3]), binary(asm.VUNPCKHPD, m[i+1], m[i+3])
	}
	for i := range lanes / 2 {
		m[i], m[i+4] = joinHalves(lowHalves, m[i], m[i+4]), joinHalves(highHalves, m[i], m[i+4])
	}
	return m
}
