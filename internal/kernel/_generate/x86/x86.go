// Package x86 writes kernels for AVX2 and AVX-512.
package x86

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/kernel/generate/ir"
)

// The targets. AVX-512 keeps K0 out of use, since it cannot select.
var (
	AVX2   = newTarget("AVX2", 8, 16, 0)
	AVX512 = newTarget("AVX512", 16, 32, 7)
)

var scalarRegisters = []string{"AX", "BX", "CX", "DX", "SI", "DI", "R8", "R9", "R10", "R11", "R12", "R15"}

const argumentsRegister, frameRegister = "R13", "R14"

func newTarget(name string, lanes, vectors, masks int) *ir.Target {
	return &ir.Target{
		Name: name, Lanes: lanes, Registers: [ir.Classes]int{vectors, masks, len(scalarRegisters)},
		FullAddresses: true, Accepts: accepts, Overwrites: overwrites,
	}
}

func accepts(inst *ir.Inst, i int, v *ir.Value) bool {
	switch {
	case v.Class == ir.Mask:
		return false
	case v.Class == ir.Scalar:
		if v.Place == ir.Constant && (v.Number != int(int32(v.Number)) || inst.Op == ir.MinInt || inst.Op == ir.MaxInt) {
			return false
		}
		return i == 1 || i == 0 && vectorOps[inst.Op].commutes
	case inst.Op == ir.AndNot:
		return i == 0
	case inst.Op == ir.Select:
		return i == 1
	case fusedOps[inst.Op] != "" || predicates[inst.Op] != [2]int{}:
		return true
	}
	op, known := vectorOps[inst.Op]
	return known && !op.needsRegisters && (op.commutes || i == len(inst.In)-1)
}

func overwrites(inst *ir.Inst) []*ir.Value {
	switch {
	case fusedOps[inst.Op] != "":
		return inst.In
	case inst.Out == nil || inst.Out.Class != ir.Scalar || len(inst.In) == 0:
		return nil
	case vectorOps[inst.Op].commutes:
		return inst.In
	}
	return inst.In[:1]
}

// File is the assembly of a group of kernels.
type File struct {
	ir.Listing
	target    *ir.Target
	constants [][]uint32
}

// Add writes a function that has its registers.
func (f *File) Add(function *ir.Function, target *ir.Target) {
	f.target = target
	// Go aligns a frame to 8 bytes, and a vector that straddles cache lines loads at half speed.
	alignment := 4 * target.Lanes
	if function.FrameBytes == 0 {
		alignment = 0
	}
	f.Function(function, function.FrameBytes+alignment, func() {
		f.Line("MOVQ", "k+0(FP)", argumentsRegister)
		if alignment > 0 {
			f.Line("LEAQ", fmt.Sprintf("%d(SP)", alignment-1), frameRegister)
			f.Line("ANDQ", ir.Immediate(-alignment), frameRegister)
		}
	}, f.write)
	f.Line("VZEROUPPER")
	f.Line("RET")
}

// Finish returns the text.
func (f *File) Finish() string {
	for i, words := range f.constants {
		f.Data(fmt.Sprint("constant", i), words)
	}
	return f.String()
}

func (f *File) wide() bool { return f.target == AVX512 }

// broadcasts reports whether v is a constant that AVX-512 reads as a single word.
func (f *File) broadcasts(v *ir.Value) bool { return f.wide() && len(v.Lanes) == 1 }

func (f *File) operand(v *ir.Value) string {
	switch {
	case v.Place == ir.Arguments:
		return argumentsRegister
	case v.Place == ir.Frame:
		return frameRegister
	case v.Place == ir.Constant && v.Class == ir.Scalar:
		return ir.Immediate(v.Number)
	case v.Place == ir.Constant:
		return f.constant(v)
	case v.Place != ir.Register:
		return f.address(v.Address)
	case v.Class == ir.Scalar:
		return scalarRegisters[v.Number]
	case v.Class == ir.Mask:
		return fmt.Sprint("K", v.Number+1)
	case f.wide():
		return fmt.Sprint("Z", v.Number)
	}
	return fmt.Sprint("Y", v.Number)
}

// quad names the first four lanes of a vector's register.
func quad(v *ir.Value) string { return fmt.Sprint("X", v.Number) }

func (f *File) constant(v *ir.Value) string {
	words := v.Filled(f.target.Lanes)
	if f.broadcasts(v) {
		words = v.Filled(AVX2.Lanes) // which shares the narrower kernel's copy
	}
	i := slices.IndexFunc(f.constants, func(known []uint32) bool { return slices.Equal(known, words) })
	if i < 0 {
		i, f.constants = len(f.constants), append(f.constants, words)
	}
	return fmt.Sprintf("constant%d<>(SB)", i)
}

func (f *File) address(a ir.Address) string {
	text := fmt.Sprintf("%s(%s)", a.Displacement(), f.operand(a.Base))
	if a.Index != nil {
		text += fmt.Sprintf("(%s*%d)", f.operand(a.Index), a.Scale)
	}
	return text
}

// emit writes an instruction whose operands are in the assembler's order, the output last. A mnemonic
// may be followed by a space and an immediate.
func (f *File) emit(mnemonic string, values ...*ir.Value) {
	operands := strings.Fields(mnemonic)
	for _, v := range values {
		if operands = append(operands, f.operand(v)); f.broadcasts(v) {
			operands[0] += ".BCST"
		}
	}
	f.Line(operands[0], operands[1:]...)
}

func same(a, b *ir.Value) bool {
	return a.Place == ir.Register && b.Place == ir.Register && a.Class == b.Class && a.Number == b.Number
}

func (f *File) move(to, from *ir.Value) {
	switch {
	case same(to, from):
	case to.Class == ir.Scalar:
		f.emit("MOVQ", from, to)
	case to.Class == ir.Mask:
		f.emit("KMOVW", from, to)
	case slices.Equal(from.Lanes, []uint32{0}):
		f.emit("VXORPS", to, to, to)
	case f.broadcasts(from):
		f.Line("VBROADCASTSS", f.operand(from), f.operand(to))
	default:
		f.emit("VMOVUPS", from, to)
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
