package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() { byteGroup("inflate", func() { kernel("inflateAVX2", "Inflate", inflate) }) }

// These must equal package kernel's constants.
const (
	symbolBits, distanceBits = 11, 9
	stopFlag                 = 1 << 15
	literalsInRound          = 4
)

// inflater is the registers of the loop. Only the low six bits of count mean anything, which lets a
// whole entry be subtracted from it.
type inflater struct {
	Struct
	in, out, bits, count, entry reg.GPVirtual
}

func inflate(k Struct) {
	f := inflater{k, k.Int("InBit"), k.Int("Out"), asm.GP64(), asm.GP64(), asm.GP64()}
	limit := func(base string, length reg.GPVirtual, margin int) operand.Mem {
		asm.ADDQ(k.Field(base), length)
		asm.SUBQ(operand.U8(margin), length)
		kept := locals(1)
		asm.MOVQ(length, kept)
		return kept
	}
	inLimit, outLimit, outEnd := limit("In", k.Len("In"), 16), limit("Out", k.Int("outLimit"), 0), limit("Out", k.Len("Out"), vectorBytes)
	f.start()

	round, match, done, stopped := label("round"), label("match"), label("done"), label("stopped")
	place(round)
	asm.CMPQ(f.in, inLimit)
	asm.JGT(done)
	asm.CMPQ(f.out, outLimit)
	asm.JGT(done)
	f.refill()
	for range literalsInRound {
		f.literal(match)
	}
	asm.JMP(round)

	place(match)
	f.refill()
	f.notePosition()
	f.copyMatch(f.readMatch(outEnd, stopped))
	asm.JMP(round)

	place(done)
	f.notePosition()
	place(stopped)
	base := k.Int("In")
	asm.SHLQ(operand.U8(3), base)
	asm.SUBQ(base, k.Field("InBit"))
	asm.SUBQ(k.Field("Out"), f.out)
	asm.MOVQ(f.out, k.Field("OutAt"))
}

func (f inflater) start() {
	asm.ADDQ(f.Field("OutAt"), f.out)
	asm.MOVQ(f.in, f.entry)
	asm.ANDQ(operand.U8(7), f.entry)
	asm.SHRQ(operand.U8(3), f.in)
	asm.ADDQ(f.Field("In"), f.in)
	asm.XORL(f.bits.As32(), f.bits.As32())
	asm.XORL(f.count.As32(), f.count.As32())
	f.refill()
	f.consume(f.entry)
	f.lookUp(f.entry, "Symbols", symbolBits)
}

// refill leaves at least 56 bits.
func (f inflater) refill() {
	t := asm.GP64()
	asm.SHLXQ(f.count, operand.Mem{Base: f.in}, t)
	asm.ORQ(t, f.bits)
	asm.MOVL(f.count.As32(), t.As32())
	asm.NOTL(t.As32())
	asm.ANDL(operand.U8(63), t.As32())
	asm.SHRL(operand.U8(3), t.As32())
	asm.ADDQ(t, f.in)
	asm.ORL(operand.U8(56), f.count.As32())
}

// notePosition stores the address, in bits, of the next code.
func (f inflater) notePosition() {
	position, held := asm.GP64(), loadInt(f.count)
	asm.ANDL(operand.U8(63), held.As32())
	asm.MOVQ(f.in, position)
	asm.SHLQ(operand.U8(3), position)
	asm.SUBQ(held, position)
	asm.MOVQ(position, f.Field("InBit"))
}

func (f inflater) consume(entry reg.GPVirtual) {
	asm.SHRXQ(entry, f.bits, f.bits)
	asm.SUBL(entry.As32(), f.count.As32())
}

func (f inflater) lookUp(entry reg.GPVirtual, table string, indexBits int) {
	index := loadInt(f.bits)
	asm.ANDL(operand.U32(1<<indexBits-1), index.As32())
	asm.MOVL(f.Field(table).Idx(index, 4), entry.As32())
}

func (f inflater) literal(otherwise operand.LabelRef) {
	step("A literal")
	asm.TESTL(f.entry.As32(), f.entry.As32())
	asm.JPL(otherwise)
	f.consume(f.entry)
	value := asm.GP64()
	asm.RORXL(operand.U8(8), f.entry.As32(), value.As32())
	f.lookUp(f.entry, "Symbols", symbolBits)
	asm.MOVB(value.As8(), operand.Mem{Base: f.out})
	asm.INCQ(f.out)
}

// value consumes a length or a distance.
func (f inflater) value(entry reg.GPVirtual, stopped operand.LabelRef) reg.GPVirtual {
	asm.TESTL(operand.U32(stopFlag), entry.As32())
	asm.JNE(stopped)
	v, t := asm.GP64(), asm.GP64()
	asm.BZHIQ(entry, f.bits, v)
	f.consume(entry)
	asm.RORXL(operand.U8(8), entry.As32(), t.As32())
	asm.SHRXQ(t, v, v)
	asm.SHRL(operand.U8(16), entry.As32())
	asm.ADDQ(entry, v)
	return v
}

func (f inflater) readMatch(outEnd operand.Mem, stopped operand.LabelRef) (from, end, distance reg.GPVirtual) {
	step("A length and a distance")
	end = f.value(f.entry, stopped)
	f.lookUp(f.entry, "Distances", distanceBits)
	distance = f.value(f.entry, stopped)
	f.lookUp(f.entry, "Symbols", symbolBits)
	asm.ADDQ(f.out, end)
	asm.CMPQ(end, outEnd)
	asm.JGT(stopped)
	from = loadInt(f.out)
	asm.SUBQ(distance, from)
	asm.CMPQ(from, f.Field("Out"))
	asm.JLT(stopped)
	return from, end, distance
}

// copyMatch stores whole vectors. Of a source nearer than a vector, only the first distance bytes are
// good, so it is stored again and again at that spacing.
func (f inflater) copyMatch(from, end, distance reg.GPVirtual) {
	far, near, repeat, copied := label("far"), label("near"), label("repeat"), label("copied")
	v, out := newV(), operand.Mem{Base: f.out}
	step("Copy")
	v.Set(load(operand.Mem{Base: from}))
	v.Store(out)
	covered := loadInt(operand.U32(vectorBytes))
	asm.CMPQ(distance, covered)
	asm.CMOVQLT(distance, covered)
	asm.ADDQ(covered, f.out)
	asm.CMPQ(f.out, end)
	asm.JGE(copied)
	asm.CMPQ(distance, operand.U8(vectorBytes))
	asm.JLT(near)

	place(far)
	asm.ADDQ(operand.U8(vectorBytes), from)
	v.Set(load(operand.Mem{Base: from}))
	v.Store(out)
	asm.ADDQ(operand.U8(vectorBytes), f.out)
	asm.CMPQ(f.out, end)
	asm.JLT(far)
	asm.JMP(copied)

	place(near)
	asm.CMPQ(distance, operand.U8(1))
	asm.JNE(repeat)
	asm.VPBROADCASTB(v.Op.(reg.VecVirtual).AsX(), v.Op)
	asm.MOVQ(operand.U32(vectorBytes), distance)
	place(repeat)
	v.Store(out)
	asm.ADDQ(distance, f.out)
	asm.CMPQ(f.out, end)
	asm.JLT(repeat)

	place(copied)
	asm.MOVQ(end, f.out)
}
