package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The file and the function that are being emitted.
var (
	asm        *build.Context
	signatures []string
	labels     int
	frame      operand.Mem
	frameUsed  int
)

// kernel emits func name(k *argument), where argument is a struct of package bytekernel.
func kernel(name, argument string, body func(k Struct)) {
	signatures = append(signatures, fmt.Sprintf("func %s(k *%s)", name, argument))
	asm.Function(name)
	asm.SignatureExpr("func(k *byte)")
	labels, frameUsed = 0, 0

	// Go aligns a frame to 8 bytes, and a vector that straddles cache lines loads at half speed.
	aligned := asm.GP64()
	asm.LEAQ(operand.NewStackAddr(vectorBytes-1), aligned)
	asm.ANDQ(operand.I8(-vectorBytes), aligned)
	frame = operand.Mem{Base: aligned}

	body(Struct{argument, asm.Load(asm.Param("k"), asm.GP64())})
	asm.VZEROUPPER()
	asm.RET()
	asm.AllocLocal(frameUsed + vectorBytes)
	asm.Attributes(attr.Attribute(0))
}

// Struct is a pointer to a Go struct. The assembler takes field offsets from go_asm.h, so a misspelt
// field fails the build.
type Struct struct {
	Type string
	Base reg.Register
}

// Field is the address of a field; Offset reaches into arrays and slice headers.
func (s Struct) Field(name string) operand.Mem {
	return operand.Mem{Symbol: operand.Symbol{Name: s.Type + "_" + name}, Base: s.Base}
}

// Int loads an int, a pointer, or a slice's data pointer.
func (s Struct) Int(name string) reg.GPVirtual { return loadInt(s.Field(name)) }

// Len loads a slice's length.
func (s Struct) Len(name string) reg.GPVirtual { return loadInt(s.Field(name).Offset(8)) }

func loadInt(from operand.Op) reg.GPVirtual {
	r := asm.GP64()
	asm.MOVQ(from, r)
	return r
}

// at is the address of 32-bit element i.
func at(base, i reg.Register) operand.Mem { return operand.Mem{Base: base, Index: i, Scale: 4} }

// locals reserves n vectors in the function's frame.
func locals(n int) operand.Mem {
	frameUsed += n * vectorBytes
	return frame.Offset(frameUsed - n*vectorBytes)
}

func label(purpose string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprintf("%s%d", purpose, labels))
}

func place(l operand.LabelRef) { asm.Label(string(l)) }

// loop runs body for i = 0, step, 2·step, … while i < n.
func loop(n operand.Op, step int, body func(i reg.GPVirtual)) {
	i, top, test := asm.GP64(), label("loop"), label("test")
	asm.XORQ(i, i)
	asm.JMP(test)
	place(top)
	body(i)
	asm.ADDQ(operand.U32(step), i)
	place(test)
	asm.CMPQ(i, n)
	asm.JLT(top)
}

// step names what follows in the assembly.
func step(name string) { asm.Comment(name) }
