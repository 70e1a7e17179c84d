package neon

import (
	"fmt"
	"strings"

	"github.com/ssao/ssao/internal/kernel/generate/ir"
)

// An encoding is an instruction that goes in as a word, since Go's assembler lacks most of those on
// vectors of floats. Its text goes in a comment, which the tests hold against other assemblers.
type encoding struct {
	mnemonic, arrangement string
	bits                  uint32 // with every register 0
}

var vectorOps = map[ir.Op]encoding{
	ir.Add:            {"fadd", "4s", 0x4e20d400},
	ir.Sub:            {"fsub", "4s", 0x4ea0d400},
	ir.Mul:            multiply,
	ir.Div:            {"fdiv", "4s", 0x6e20fc00},
	ir.Min:            {"fminnm", "4s", 0x4ea0c400},
	ir.Max:            {"fmaxnm", "4s", 0x4e20c400},
	ir.Sqrt:           {"fsqrt", "4s", 0x6ea1f800},
	ir.Floor:          {"frintm", "4s", 0x4e219800},
	ir.MulAdd:         {"fmla", "4s", 0x4e20cc00},
	ir.MulSub:         {"fmla", "4s", 0x4e20cc00},
	ir.NegMulAdd:      {"fmls", "4s", 0x4ea0cc00},
	ir.Equal:          {"fcmeq", "4s", 0x4e20e400},
	ir.Less:           {"fcmgt", "4s", 0x6ea0e400},
	ir.LessOrEqual:    {"fcmge", "4s", 0x6e20e400},
	ir.And:            {"and", "16b", 0x4e201c00},
	ir.Or:             {"orr", "16b", 0x4ea01c00},
	ir.Xor:            {"eor", "16b", 0x6e201c00},
	ir.AndNot:         {"bic", "16b", 0x4e601c00},
	ir.AddInt:         {"add", "4s", 0x4ea08400},
	ir.SubInt:         {"sub", "4s", 0x6ea08400},
	ir.MulInt:         {"mul", "4s", 0x4ea09c00},
	ir.MinInt:         {"smin", "4s", 0x4ea06c00},
	ir.MaxInt:         {"smax", "4s", 0x4ea06400},
	ir.MinUnsigned:    {"umin", "4s", 0x6ea06c00},
	ir.EqualInt:       {"cmeq", "4s", 0x6ea08c00},
	ir.GreaterInt:     {"cmgt", "4s", 0x4ea03400},
	ir.ToFloat:        {"scvtf", "4s", 0x4e21d800},
	ir.Nearest:        {"fcvtns", "4s", 0x4e21a800},
	ir.Truncate:       {"fcvtzs", "4s", 0x4ea1b800},
	ir.Abs:            {"fabs", "4s", 0x4ea0f800},
	ir.Distance:       {"fabd", "4s", 0x6ea0d400},
	ir.MulAddInt:      {"mla", "4s", 0x4ea09400},
	ir.AtMostUnsigned: {"cmhs", "4s", 0x6ea03c00},
	ir.ZipLow:         {"zip1", "4s", 0x4e803800},
	ir.ZipHigh:        {"zip2", "4s", 0x4e807800},
	ir.ZipLowPairs:    {"zip1", "2d", 0x4ec03800},
	ir.ZipHighPairs:   {"zip2", "2d", 0x4ec07800},
}

var (
	multiply            = encoding{"fmul", "4s", 0x6e20dc00}
	negate              = encoding{"fneg", "4s", 0x6ea0f800}
	negateInt           = encoding{"neg", "4s", 0x6ea0b800}
	shift               = encoding{"ushl", "4s", 0x6ea04400}
	estimateInverse     = encoding{"frecpe", "4s", 0x4ea1d800}
	refineInverse       = encoding{"frecps", "4s", 0x4e20fc00}
	estimateInverseSqrt = encoding{"frsqrte", "4s", 0x6ea1d800}
	refineInverseSqrt   = encoding{"frsqrts", "4s", 0x4ea0fc00}
	selectByOutput      = encoding{"bsl", "16b", 0x6e601c00}
	insertIfSet         = encoding{"bit", "16b", 0x6ea01c00}
	insertIfClear       = encoding{"bif", "16b", 0x6ee01c00}
	pairwiseMax         = encoding{"umaxp", "4s", 0x6ea0a400}
	loadIndexed         = encoding{"ldr", "q", 0x3ce06800}
	storeIndexed        = encoding{"str", "q", 0x3ca06800}
)

func (f *File) word(bits uint32, registers []int, text string) {
	for i, register := range registers {
		bits |= uint32(register) << [...]int{0, 5, 16}[i]
	}
	f.Line("WORD", fmt.Sprintf("$0x%08x // %s", bits, text))
}

// encode writes an instruction on vector registers, the output first.
func (f *File) encode(e encoding, registers ...int) {
	var names []string
	for _, register := range registers {
		names = append(names, fmt.Sprintf("v%d.%s", register, e.arrangement))
	}
	f.word(e.bits, registers, e.mnemonic+" "+strings.Join(names, ", "))
}

// indexed loads or stores a vector at a base plus an index in bytes.
func (f *File) indexed(e encoding, v *ir.Value, at ir.Address) {
	base, index := scalarNumber(at.Base), scalarNumber(at.Index)
	f.word(e.bits, []int{v.Number, base, index}, fmt.Sprintf("%s %s%d, [x%d, x%d]", e.mnemonic, e.arrangement, v.Number, base, index))
}
