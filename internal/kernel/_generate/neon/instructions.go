package neon

import (
	"fmt"

	"github.com/ssao/ssao/internal/kernel/generate/ir"
)

var (
	scalarOps = map[ir.Op]string{
		ir.AddInt: "ADD", ir.SubInt: "SUB", ir.MulInt: "MUL", ir.And: "AND", ir.Or: "ORR",
		ir.MinInt: "LT", ir.MaxInt: "GT", ir.ShiftLeft: "LSL", ir.ShiftRight: "LSR",
	}
	jumps = map[ir.Op]string{
		ir.Jump: "JMP", ir.JumpIfLess: "BLT", ir.JumpIfNotLess: "BGE", ir.JumpIfEqual: "BEQ", ir.JumpIfNotEqual: "BNE",
		ir.JumpIfAny: "CBNZ", ir.JumpIfNone: "CBZ",
	}
	jumpsOnZero = map[ir.Op]string{ir.JumpIfEqual: "CBZ", ir.JumpIfNotEqual: "CBNZ"}
)

func (f *File) vector(inst *ir.Inst) {
	const scratch = scratchVector
	var in [3]int
	for i, v := range inst.In {
		in[i] = v.Number
	}
	out, a, b, c := inst.Out.Number, in[0], in[1], in[2]
	switch inst.Op {
	case ir.MulAdd, ir.MulSub, ir.NegMulAdd, ir.MulAddInt:
		f.fused(inst.Op, out, a, b, c)
	case ir.Less, ir.LessOrEqual, ir.AtMostUnsigned:
		f.encode(vectorOps[inst.Op], out, b, a)
	case ir.RoughInverse: // the estimates have 8 bits, and a step of Newton's method doubles that
		f.encode(estimateInverse, scratch, a)
		f.encode(refineInverse, out, a, scratch)
		f.encode(multiply, out, out, scratch)
	case ir.RoughInverseSqrt:
		f.encode(estimateInverseSqrt, scratch, a)
		f.encode(multiply, out, a, scratch)
		f.encode(refineInverseSqrt, out, out, scratch)
		f.encode(multiply, out, out, scratch)
	case ir.Select:
		switch out {
		case b:
			f.encode(insertIfClear, out, c, a)
		case c:
			f.encode(insertIfSet, out, b, a)
		default:
			f.copyVector(out, a)
			f.encode(selectByOutput, out, b, c)
		}
	case ir.ShiftLeft:
		f.Line("VSHL", ir.Immediate(inst.N), view(a, "S4"), view(out, "S4"))
	case ir.ShiftRight:
		f.Line("VUSHR", ir.Immediate(inst.N), view(a, "S4"), view(out, "S4"))
	case ir.ShiftLeftBy, ir.ShiftRightBy: // the instruction reads only a signed byte of each count
		f.Line("FMOVQ", f.constant([]uint32{32, 32, 32, 32}), fmt.Sprint("F", scratch))
		f.encode(vectorOps[ir.MinUnsigned], scratch, scratch, b)
		if inst.Op == ir.ShiftRightBy {
			f.encode(negateInt, scratch, scratch)
		}
		f.encode(shift, out, a, scratch)
	case ir.LookUpBytes:
		f.Line("VTBL", view(b, "B16"), "["+view(a, "B16")+"]", view(out, "B16"))
	case ir.Broadcast:
		f.Line("VDUP", f.operand(inst.In[0]), view(out, "S4"))
	default:
		if inst.Op == ir.Or && a == b {
			f.copyVector(out, a) // which is how disassemblers show it
			return
		}
		f.encode(vectorOps[inst.Op], append([]int{out}, in[:len(inst.In)]...)...)
	}
}

// fused adds to the register that holds the term, which must not be that of a factor.
func (f *File) fused(op ir.Op, out, a, b, term int) {
	sum := out
	if (out == a || out == b) && (out != term || op == ir.MulSub) {
		sum = scratchVector
	}
	if op == ir.MulSub {
		f.encode(negate, sum, term)
	} else {
		f.copyVector(sum, term)
	}
	f.encode(vectorOps[op], sum, a, b)
	f.copyVector(out, sum)
}

func (f *File) scalar(inst *ir.Inst) {
	in, out, mnemonic := inst.In, f.operand(inst.Out), scalarOps[inst.Op]
	switch inst.Op {
	case ir.Count:
		f.Line("MOVD", "n+8(FP)", out)
	case ir.LaneBits:
		f.Line("FMOVQ", f.constant([]uint32{1, 2, 4, 8}), fmt.Sprint("F", scratchVector))
		f.encode(vectorOps[ir.And], scratchVector, scratchVector, in[0].Number)
		f.Line("VADDV", view(scratchVector, "S4"), fmt.Sprint("V", scratchVector))
		f.Line("FMOVS", fmt.Sprint("F", scratchVector), out)
	case ir.ShiftLeft, ir.ShiftRight:
		f.Line(mnemonic, ir.Immediate(inst.N), f.operand(in[0]), out)
	case ir.MinInt, ir.MaxInt:
		f.emit("CMP", in[1], in[0])
		f.Line("CSEL", mnemonic, f.operand(in[0]), f.operand(in[1]), out)
	default:
		f.emit(mnemonic, in[1], in[0], inst.Out)
	}
}

func (f *File) access(inst *ir.Inst) {
	at, out := f.address(inst.At), inst.Out
	memory := &ir.Value{Place: ir.Memory, Address: inst.At}
	switch inst.Op {
	case ir.LoadQuad, ir.LoadRepeating:
		f.move(out, memory)
	case ir.StoreQuad:
		f.move(memory, inst.In[0])
	case ir.LoadSplat:
		f.Line("FMOVS", at, f.operand(out))
		f.Line("VDUP", view(out.Number, "S[0]"), view(out.Number, "S4"))
	case ir.LoadLane:
		f.Line("FMOVS", at, fmt.Sprint("F", scratchVector))
		f.copyVector(out.Number, inst.In[0].Number)
		f.Line("VMOV", view(scratchVector, "S[0]"), view(out.Number, fmt.Sprintf("S[%d]", inst.N)))
	case ir.AddressOf:
		term := "$(" + inst.At.Displacement() + ")"
		if inst.At.Index != nil {
			term = f.operand(inst.At.Index) + "<<2"
		}
		f.Line("ADD", term, f.operand(inst.At.Base), f.operand(out))
	case ir.Prefetch:
		f.Line("PRFM", at, fmt.Sprintf("PLDL%dKEEP", inst.N))
	default:
		f.Line(map[ir.Op]string{ir.LoadFirstLane: "FMOVS", ir.LoadInt32: "MOVW", ir.LoadByte: "MOVBU"}[inst.Op], at, f.operand(out))
	}
}

func (f *File) jump(inst *ir.Inst) {
	switch len(inst.In) {
	case 1:
		f.encode(pairwiseMax, scratchVector, inst.In[0].Number, inst.In[0].Number)
		f.Line("FMOVD", fmt.Sprint("F", scratchVector), scratchScalar)
		f.Line(jumps[inst.Op], scratchScalar, inst.Text)
		return
	case 2:
		if mnemonic := jumpsOnZero[inst.Op]; mnemonic != "" && f.operand(inst.In[1]) == "$0" {
			f.Line(mnemonic, f.operand(inst.In[0]), inst.Text)
			return
		}
		f.emit("CMP", inst.In[1], inst.In[0])
	}
	f.Line(jumps[inst.Op], inst.Text)
}
