package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() { byteGroup("wordcodes", func() { kernel("wordCodesAVX2", "WordCodes", wordCodes) }) }

// These must equal package kernel's constants.
const wordPrefixBits, wordsInRound = 13, 2

// wordDecoder is the registers of the loop. The top count bits of bits end at in.
type wordDecoder struct {
	Struct
	in, out, words, bits, count reg.GPVirtual
}

func wordCodes(k Struct) {
	d := wordDecoder{k, k.Int("InBit"), k.Int("Out"), k.Int("Words"), asm.GP64(), asm.GP64()}
	inLimit, at := k.Len("In"), k.Int("OutAt")
	asm.ADDQ(k.Field("In"), inLimit)
	asm.SUBQ(operand.U8(16), inLimit)
	d.start()

	round, run, fill, done := label("round"), label("run"), label("fill"), label("done")
	place(round)
	asm.CMPQ(d.in, inLimit)
	asm.JGT(done)
	asm.CMPQ(at, k.Field("outLimit"))
	asm.JGT(done)
	d.refill()
	for range wordsInRound {
		d.word(at, run, done)
	}
	asm.JMP(round)

	place(run)
	d.refill()
	end, word := loadInt(d.bits), splatWord(pairAt(d.out, at).Offset(-2))
	asm.SHRQ(operand.U8(56), end)
	asm.ADDQ(at, end)
	d.consume(loadInt(operand.U32(8)))
	place(fill)
	word.Store(pairAt(d.out, at))
	asm.ADDQ(operand.U8(2*lanes), at)
	asm.CMPQ(at, end)
	asm.JLT(fill)
	asm.MOVQ(end, at)
	asm.JMP(round)

	place(done)
	asm.SUBQ(k.Field("In"), d.in)
	asm.SHLQ(operand.U8(3), d.in)
	asm.SUBQ(d.count, d.in)
	asm.MOVQ(d.in, k.Field("InBit"))
	asm.MOVQ(at, k.Field("OutAt"))
}

func (d wordDecoder) start() {
	odd := loadInt(d.in)
	asm.ANDQ(operand.U8(7), odd)
	asm.SHRQ(operand.U8(3), d.in)
	asm.ADDQ(d.Field("In"), d.in)
	asm.XORL(d.bits.As32(), d.bits.As32())
	asm.XORL(d.count.As32(), d.count.As32())
	d.refill()
	d.consume(odd)
}

// refill leaves at least 56 bits.
func (d wordDecoder) refill() {
	t := loadInt(operand.Mem{Base: d.in})
	asm.BSWAPQ(t)
	asm.SHRXQ(d.count, t, t)
	asm.ORQ(t, d.bits)
	asm.MOVQ(d.count, t)
	asm.XORQ(operand.U8(63), t)
	asm.SHRQ(operand.U8(3), t)
	asm.ADDQ(t, d.in)
	asm.ORQ(operand.U8(56), d.count)
}

func (d wordDecoder) consume(n reg.GPVirtual) {
	asm.SHLXQ(n, d.bits, d.bits)
	asm.SUBQ(n, d.count)
}

func (d wordDecoder) word(at reg.GPVirtual, run, unsettled operand.LabelRef) {
	step("A word")
	length, rank := loadInt(d.bits), asm.GP64()
	asm.SHRQ(operand.U8(64-wordPrefixBits), length)
	asm.MOVBLZX(d.Field("LengthOf").Idx(length, 1), length.As32())
	asm.MOVQ(length, rank)
	asm.NEGQ(rank)
	asm.JEQ(unsettled)
	asm.SHRXQ(rank, d.bits, rank)
	d.consume(length)
	asm.ADDQ(d.Field("RankBias").Idx(length, 8), rank)
	asm.CMPQ(rank, d.Field("RunRank"))
	asm.JEQ(run)
	asm.MOVWLZX(pairAt(d.words, rank), rank.As32())
	asm.MOVW(rank.As16(), pairAt(d.out, at))
	asm.INCQ(at)
}
