package ir

import (
	"fmt"
	"strings"
)

// Listing collects the text of a file of Go assembly.
type Listing struct{ strings.Builder }

// Line adds an instruction.
func (l *Listing) Line(mnemonic string, operands ...string) {
	l.WriteString(strings.TrimRight("\t"+mnemonic+" "+strings.Join(operands, ", "), " ") + "\n")
}

// Function adds a function's heading, and has write add each instruction that is not a label or a comment.
func (l *Listing) Function(f *Function, frameBytes int, begin func(), write func(inst *Inst)) {
	fmt.Fprintf(l, "\nTEXT ·%s(SB), 0, $%d-16\n", f.Name, frameBytes)
	begin()
	for _, inst := range f.Code {
		switch inst.Op {
		case Label:
			fmt.Fprintf(l, "%s:\n", inst.Text)
		case Comment:
			fmt.Fprintf(l, "\n\t// %s\n", inst.Text)
		default:
			write(inst)
		}
	}
}

// Data adds a read-only table of an even number of words.
func (l *Listing) Data(name string, words []uint32) {
	l.WriteString("\n")
	for i := 0; i < len(words); i += 2 {
		fmt.Fprintf(l, "DATA %s<>+%d(SB)/8, $0x%08x%08x\n", name, 4*i, words[i+1], words[i])
	}
	fmt.Fprintf(l, "GLOBL %s<>(SB), RODATA|NOPTR, $%d\n", name, 4*len(words))
}

// Filled is a vector constant at full length.
func (v *Value) Filled(lanes int) []uint32 {
	words := make([]uint32, lanes)
	for i := range words {
		words[i] = v.Lanes[i%len(v.Lanes)]
	}
	return words
}

// Displacement is the constant part of an address, as the assembler reads it.
func (a Address) Displacement() string {
	switch {
	case a.Offset == 0:
		return a.Symbol
	case a.Symbol == "":
		return fmt.Sprint(a.Offset)
	}
	return fmt.Sprintf("%s%+d", a.Symbol, a.Offset)
}

// Immediate writes a number as an operand.
func Immediate(n int) string { return fmt.Sprint("$", n) }
