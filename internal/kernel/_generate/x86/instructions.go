package x86

import (
	"fmt"

	"github.com/ssao/ssao/internal/kernel/generate/ir"
)

type vectorOp struct {
	mnemonic string
	wide     string // AVX-512's, where it differs
	commutes bool
	// needsRegisters is set where AVX-512 cannot take a single word from memory for every lane.
	needsRegisters bool
}

var vectorOps = map[ir.Op]vectorOp{
	ir.Add:              {mnemonic: "VADDPS", commutes: true},
	ir.Sub:              {mnemonic: "VSUBPS"},
	ir.Mul:              {mnemonic: "VMULPS", commutes: true},
	ir.Div:              {mnemonic: "VDIVPS"},
	ir.Min:              {mnemonic: "VMINPS"},
	ir.Max:              {mnemonic: "VMAXPS"},
	ir.Sqrt:             {mnemonic: "VSQRTPS"},
	ir.Floor:            {mnemonic: "VROUNDPS $9", wide: "VRNDSCALEPS $9"},
	ir.RoughInverse:     {mnemonic: "VRCPPS", wide: "VRCP14PS"},
	ir.RoughInverseSqrt: {mnemonic: "VRSQRTPS", wide: "VRSQRT14PS"},
	ir.And:              {mnemonic: "VANDPS", commutes: true},
	ir.Or:               {mnemonic: "VORPS", commutes: true},
	ir.Xor:              {mnemonic: "VXORPS", commutes: true},
	ir.AndNot:           {mnemonic: "VANDNPS"},
	ir.AddInt:           {mnemonic: "VPADDD", commutes: true},
	ir.SubInt:           {mnemonic: "VPSUBD"},
	ir.MulInt:           {mnemonic: "VPMULLD", commutes: true},
	ir.MinInt:           {mnemonic: "VPMINSD", commutes: true},
	ir.MaxInt:           {mnemonic: "VPMAXSD", commutes: true},
	ir.MinUnsigned:      {mnemonic: "VPMINUD", commutes: true},
	ir.EqualInt:         {mnemonic: "VPCMPEQD", commutes: true},
	ir.GreaterInt:       {mnemonic: "VPCMPGTD"},
	ir.ShiftLeftBy:      {mnemonic: "VPSLLVD"},
	ir.ShiftRightBy:     {mnemonic: "VPSRLVD"},
	ir.LookUpBytes:      {mnemonic: "VPSHUFB", needsRegisters: true},
	ir.ToFloat:          {mnemonic: "VCVTDQ2PS"},
	ir.Nearest:          {mnemonic: "VCVTPS2DQ"},
	ir.Truncate:         {mnemonic: "VCVTTPS2DQ"},
	ir.ZipLow:           {mnemonic: "VUNPCKLPS"},
	ir.ZipHigh:          {mnemonic: "VUNPCKHPS"},
	ir.ZipLowPairs:      {mnemonic: "VUNPCKLPD", needsRegisters: true},
	ir.ZipHighPairs:     {mnemonic: "VUNPCKHPD", needsRegisters: true},
}

var (
	fusedOps = map[ir.Op]string{ir.MulAdd: "VFMADD", ir.MulSub: "VFMSUB", ir.NegMulAdd: "VFNMADD"}
	maskOps  = map[ir.Op]string{ir.And: "KANDW", ir.Or: "KORW", ir.Xor: "KXORW", ir.AndNot: "KANDNW"}
	// predicates are those of VCMPPS, for the operands in order and swapped. None holds for NaN.
	predicates = map[ir.Op][2]int{ir.Equal: {0x10, 0x10}, ir.Less: {0x11, 0x1e}, ir.LessOrEqual: {0x12, 0x1d}}
	scalarOps  = map[ir.Op]string{
		ir.AddInt: "ADDQ", ir.SubInt: "SUBQ", ir.MulInt: "IMULQ", ir.And: "ANDQ", ir.Or: "ORQ",
		ir.MinInt: "CMOVQGT", ir.MaxInt: "CMOVQLT", ir.ShiftLeft: "SHLQ", ir.ShiftRight: "SHRQ",
	}
	jumps = map[ir.Op]string{
		ir.Jump: "JMP", ir.JumpIfLess: "JLT", ir.JumpIfNotLess: "JGE", ir.JumpIfEqual: "JEQ", ir.JumpIfNotEqual: "JNE",
		ir.JumpIfAny: "JNE", ir.JumpIfNone: "JEQ",
	}
)

// either picks the mnemonic for the target.
func (f *File) either(narrow, wide string) string {
	if f.wide() && wide != "" {
		return wide
	}
	return narrow
}

func (f *File) vector(inst *ir.Inst) {
	in, out := inst.In, inst.Out
	switch inst.Op {
	case ir.MulAdd, ir.MulSub, ir.NegMulAdd:
		f.fused(fusedOps[inst.Op], out, in[0], in[1], in[2])
	case ir.Equal, ir.Less, ir.LessOrEqual:
		first := 0
		if !in[0].InRegister() {
			first = 1
		}
		f.emit(fmt.Sprintf("VCMPPS $%#x", predicates[inst.Op][first]), in[1-first], in[first], out)
	case ir.Select:
		if f.wide() {
			f.emit("VBLENDMPS", in[1], in[2], in[0], out)
		} else {
			f.emit("VBLENDVPS", in[0], in[1], in[2], out)
		}
	case ir.ShiftLeft:
		f.emit("VPSLLD "+ir.Immediate(inst.N), in[0], out)
	case ir.ShiftRight:
		f.emit("VPSRLD "+ir.Immediate(inst.N), in[0], out)
	case ir.InsertQuad:
		f.Line(f.either("VINSERTF128", "VINSERTF32X4"), ir.Immediate(inst.N), quad(in[1]), f.operand(in[0]), f.operand(out))
	case ir.Broadcast:
		f.Line("VMOVD", f.operand(in[0]), quad(out))
		f.Line("VPBROADCASTD", quad(out), f.operand(out))
	default:
		op := vectorOps[inst.Op]
		mnemonic := f.either(op.mnemonic, op.wide)
		if in[0].Class == ir.Mask {
			mnemonic = maskOps[inst.Op]
		}
		switch {
		case len(in) == 1:
			f.emit(mnemonic, in[0], out)
		case inst.Op == ir.AndNot || !in[0].InRegister():
			f.emit(mnemonic, in[0], in[1], out)
		default:
			f.emit(mnemonic, in[1], in[0], out)
		}
	}
}

// fused picks the form that overwrites the input which is in the output's register.
func (f *File) fused(name string, out, a, b, c *ir.Value) {
	if same(out, b) || !same(out, a) && !b.InRegister() {
		a, b = b, a
	}
	if !same(out, a) && !same(out, c) {
		if a.InRegister() {
			f.move(out, c)
			c = out
		} else {
			f.move(out, a)
			a = out
		}
	}
	switch {
	case same(out, a) && b.InRegister():
		f.emit(name+"213PS", c, b, out)
	case same(out, a):
		f.emit(name+"132PS", b, c, out)
	default:
		f.emit(name+"231PS", a, b, out)
	}
}

func (f *File) scalar(inst *ir.Inst) {
	out, mnemonic := inst.Out, scalarOps[inst.Op]
	switch inst.Op {
	case ir.Count:
		f.Line("MOVQ", "n+8(FP)", f.operand(out))
	case ir.LaneBits:
		f.emit(f.either("VMOVMSKPS", "KMOVW"), inst.In[0], out)
	case ir.ShiftLeft, ir.ShiftRight:
		f.move(out, inst.In[0])
		f.emit(mnemonic+" "+ir.Immediate(inst.N), out)
	default:
		a, b := inst.In[0], inst.In[1]
		if same(out, b) && !same(out, a) {
			if a, b = b, a; inst.Op == ir.SubInt {
				f.emit("NEGQ", out)
				mnemonic = "ADDQ"
			}
		}
		f.move(out, a)
		if inst.Op == ir.MinInt || inst.Op == ir.MaxInt {
			f.emit("CMPQ", out, b)
		}
		f.emit(mnemonic, b, out)
	}
}

func (f *File) access(inst *ir.Inst) {
	at, out := f.address(inst.At), inst.Out
	switch inst.Op {
	case ir.LoadQuad:
		f.Line("VMOVUPS", at, quad(out))
	case ir.LoadFirstLane:
		f.Line("VMOVSS", at, quad(out))
	case ir.LoadLane:
		f.Line("VINSERTPS", ir.Immediate(inst.N<<4), at, quad(inst.In[0]), quad(out))
	case ir.StoreQuad:
		if inst.N == 0 {
			f.Line("VMOVUPS", quad(inst.In[0]), at)
		} else {
			f.Line(f.either("VEXTRACTF128", "VEXTRACTF32X4"), ir.Immediate(inst.N), f.operand(inst.In[0]), at)
		}
	case ir.Prefetch:
		f.Line(fmt.Sprint("PREFETCHT", inst.N-1), at)
	default:
		f.Line(map[ir.Op]string{
			ir.LoadSplat: "VBROADCASTSS", ir.LoadRepeating: f.either("VBROADCASTF128", "VBROADCASTF32X4"),
			ir.LoadInt32: "MOVLQSX", ir.LoadByte: "MOVBQZX", ir.AddressOf: "LEAQ",
		}[inst.Op], at, f.operand(out))
	}
}

func (f *File) jump(inst *ir.Inst) {
	switch len(inst.In) {
	case 1:
		f.emit(f.either("VTESTPS", "KORTESTW"), inst.In[0], inst.In[0])
	case 2:
		f.emit("CMPQ", inst.In...)
	}
	f.Line(jumps[inst.Op], inst.Text)
}
