// Package neon writes kernels for arm64.
package neon

import (
	"fmt"
	"slices"

	"github.com/ssao/ssao/internal/kernel/generate/ir"
)

const (
	lanes = 4
	// The allocator has the registers below these. Go keeps R18, R27 and R28 for itself.
	scratchVector                                       = 31
	scratchScalar                                       = "R17"
	argumentsRegister, frameRegister, constantsRegister = 19, 20, 21
	// frameStart is the first aligned offset above the saved link register.
	frameStart = 16
)

var scalarRegisters = []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 22, 23, 24, 25, 26}

// Target is NEON.
var Target = &ir.Target{
	Name: "NEON", Lanes: lanes, Registers: [ir.Classes]int{ir.Vector: scratchVector, ir.Scalar: len(scalarRegisters)},
	Accepts: accepts, Overwrites: overwrites, Spares: factors,
	Shortcuts: []ir.Op{ir.Abs, ir.Distance, ir.MulAddInt, ir.AtMostUnsigned},
}

// accepts takes the scalar constants that the assembler finds an encoding for.
func accepts(inst *ir.Inst, i int, v *ir.Value) bool {
	immediate := inst.Op == ir.AddInt || inst.Op == ir.SubInt || inst.Op == ir.And || inst.Op.Jumps()
	return immediate && i == 1 && v.Place == ir.Constant && v.Class == ir.Scalar
}

func overwrites(inst *ir.Inst) []*ir.Value {
	switch {
	case factors(inst) != nil:
		return inst.In[2:]
	case inst.Op == ir.Select || inst.Op == ir.LoadLane:
		return inst.In
	}
	return nil
}

// factors are those of a fused product, which adds to its output.
func factors(inst *ir.Inst) []*ir.Value {
	switch inst.Op {
	case ir.MulAdd, ir.MulSub, ir.NegMulAdd, ir.MulAddInt:
		return inst.In[:2]
	}
	return nil
}

// File is the assembly of a group of kernels.
type File struct {
	ir.Listing
	constants [][]uint32
}

// Add writes a function that has its registers.
func (f *File) Add(function *ir.Function, _ *ir.Target) {
	f.Function(function, function.FrameBytes+frameStart, func() {
		f.Line("MOVD", "k+0(FP)", fmt.Sprint("R", argumentsRegister))
		f.Line("ADD", ir.Immediate(frameStart), "RSP", fmt.Sprint("R", frameRegister))
		f.Line("MOVD", "$constants<>(SB)", fmt.Sprint("R", constantsRegister))
	}, f.write)
	f.Line("RET")
}

// Finish returns the text.
func (f *File) Finish() string {
	f.Data("constants", slices.Concat(append(f.constants, make([]uint32, lanes))...)) // never empty
	return f.String()
}

func scalarNumber(v *ir.Value) int {
	switch v.Place {
	case ir.Arguments:
		return argumentsRegister
	case ir.Frame:
		return frameRegister
	}
	return scalarRegisters[v.Number]
}

func (f *File) operand(v *ir.Value) string {
	switch {
	case v.Place == ir.Constant && v.Class == ir.Scalar:
		return ir.Immediate(v.Number)
	case v.Place == ir.Constant:
		return f.constant(v.Filled(lanes))
	case !v.InRegister():
		return f.address(v.Address)
	case v.Class == ir.Scalar:
		return fmt.Sprint("R", scalarNumber(v))
	}
	return fmt.Sprint("F", v.Number)
}

// view names a vector register with an arrangement or a lane.
func view(register int, arrangement string) string {
	return fmt.Sprintf("V%d.%s", register, arrangement)
}

func (f *File) constant(words []uint32) string {
	i := slices.IndexFunc(f.constants, func(known []uint32) bool { return slices.Equal(known, words) })
	if i < 0 {
		i, f.constants = len(f.constants), append(f.constants, words)
	}
	return fmt.Sprintf("%d(R%d)", 4*lanes*i, constantsRegister)
}

func (f *File) address(a ir.Address) string {
	if a.Index != nil {
		return fmt.Sprintf("(%s)(%s<<2)", f.operand(a.Base), f.operand(a.Index))
	}
	return fmt.Sprintf("%s(%s)", a.Displacement(), f.operand(a.Base))
}

func (f *File) emit(mnemonic string, values ...*ir.Value) {
	var operands []string
	for _, v := range values {
		operands = append(operands, f.operand(v))
	}
	f.Line(mnemonic, operands...)
}

func (f *File) copyVector(to, from int) {
	if to != from {
		f.Line("VMOV", view(from, "B16"), view(to, "B16"))
	}
}

func (f *File) move(to, from *ir.Value) {
	switch {
	case to.Class == ir.Scalar:
		if f.operand(from) != f.operand(to) {
			f.emit("MOVD", from, to)
		}
	case to.InRegister() && from.InRegister():
		f.copyVector(to.Number, from.Number)
	case from.Address.Index != nil:
		f.indexed(loadIndexed, to, from.Address)
	case to.Address.Index != nil:
		f.indexed(storeIndexed, from, to.Address)
	default:
		f.emit("FMOVQ", from, to)
	}
}

func (f *File) write(inst *ir.Inst) {
	switch {
	case inst.Op == ir.Move:
		f.move(inst.Out, inst.In[0])
	case inst.Op.Jumps():
		f.jump(inst)
	case inst.At.Base != nil:
		f.access(inst)
	case inst.Out.Class == ir.Scalar:
		f.scalar(inst)
	default:
		f.vector(inst)
	}
}
