// Package ir is the form that a kernel has between its description and its assembly: a list of
// instructions, each of which every back end can write.
package ir

// Class is a kind of register.
type Class uint8

// The classes. Only AVX-512 has registers for masks; elsewhere a mask is a vector of all ones or zeros.
const (
	Vector Class = iota
	Mask
	Scalar
	Classes
)

// Place says where a value is.
type Place uint8

// The places.
const (
	Register  Place = iota // one that the allocator chooses
	Arguments              // the register that points to the kernel's struct
	Frame                  // the register that points to its aligned stack frame
	Constant               // Lanes, or for a scalar Number
	Slot                   // at Address, which nothing else writes: a spilled value or a field of the struct
	Memory                 // at Address, at the moment of the one instruction that has this operand
)

// Value is an operand.
type Value struct {
	Class   Class
	Place   Place
	Number  int      // of its register, or a scalar constant
	Lanes   []uint32 // a vector constant, repeated to fill the vector
	Address Address

	scope  *scope
	source *Inst
}

// ResultOf returns the inputs that op made the value from, or nil if it did not.
func (v *Value) ResultOf(op Op) []*Value {
	if v.source == nil || v.source.Op != op {
		return nil
	}
	return v.source.In
}

// InRegister reports whether any instruction can take the value as it is.
func (v *Value) InRegister() bool { return v.Place <= Frame }

// Address is Base + Index·Scale + Symbol + Offset, in bytes. Symbol is a sum of names from go_asm.h.
type Address struct {
	Base, Index *Value
	Scale       int
	Symbol      string
	Offset      int
}

// Op is an operation. Its inputs are called a, b and c, and its immediate n.
type Op uint8

// Operations on vectors. A quad is four lanes that start at a multiple of four.
const (
	Move Op = iota // of any class; it also loads and stores

	Add
	Sub
	Mul
	Div
	Min
	Max
	Sqrt
	Floor
	RoughInverse
	RoughInverseSqrt
	MulAdd    // a·b + c
	MulSub    // a·b − c
	NegMulAdd // c − a·b
	Equal
	Less
	LessOrEqual

	And // these four also take masks, and And and Or scalars
	Or
	Xor
	AndNot // a &^ b
	Select // b where a is set, else c

	AddInt // these five also take scalars
	SubInt
	MulInt
	MinInt
	MaxInt
	MinUnsigned
	EqualInt
	GreaterInt
	ShiftLeft  // by n; this and the next also take scalars
	ShiftRight // by n, bringing in zeros
	ShiftLeftBy
	ShiftRightBy
	LookUpBytes // each byte of b picks one from its quad of a
	ToFloat
	Nearest
	Truncate

	ZipLow // within each quad: a0 b0 a1 b1
	ZipHigh
	ZipLowPairs // a0 a1 b0 b1
	ZipHighPairs
	InsertQuad // a, with quad n replaced by b's first
	Broadcast  // the scalar a, in every lane
	LaneBits   // the mask a, as a scalar with a bit for each lane

	// These are shortcuts: see Target.
	Abs
	Distance       // |a − b|
	MulAddInt      // a·b + c
	AtMostUnsigned // a ≤ b

	// These work on the address At.
	LoadSplat
	LoadRepeating // one quad, in every quad
	LoadQuad      // into the first quad
	LoadFirstLane
	LoadLane // a, with lane n of its first quad replaced
	LoadInt32
	LoadByte
	AddressOf
	StoreQuad // quad n of a
	Prefetch  // into cache level n

	Count // the kernel's second argument
	Comment
	Label
	Jump
	JumpIfLess // these four compare scalars
	JumpIfNotLess
	JumpIfEqual
	JumpIfNotEqual
	JumpIfAny // these two test a mask
	JumpIfNone
)

// Jumps reports whether the operation may go to a label.
func (op Op) Jumps() bool { return op >= Jump }

// Opposite is the jump that is taken when this conditional one is not.
func (op Op) Opposite() Op { return JumpIfLess + ((op - JumpIfLess) ^ 1) }

// Inst is an instruction.
type Inst struct {
	Op   Op
	Out  *Value // nil if there is none
	In   []*Value
	At   Address
	N    int
	Text string // a label or a comment
	// Weight is a guess at how often it runs.
	Weight float64
}

// EachRead visits what the instruction reads, the parts of its addresses first.
func (inst *Inst) EachRead(visit func(v **Value)) {
	inst.EachAddressPart(visit)
	for i := range inst.In {
		visit(&inst.In[i])
	}
}

// EachAddressPart visits the bases and indices of the instruction's addresses.
func (inst *Inst) EachAddressPart(visit func(v **Value)) {
	parts := func(a *Address) {
		if a.Base != nil {
			visit(&a.Base)
		}
		if a.Index != nil {
			visit(&a.Index)
		}
	}
	parts(&inst.At)
	for _, v := range inst.In {
		if v.Place == Memory {
			parts(&v.Address)
		}
	}
	if inst.Out != nil && inst.Out.Place == Memory {
		parts(&inst.Out.Address)
	}
}

// Stores reports whether the instruction writes the kernel's data.
func (inst *Inst) Stores() bool {
	return inst.Op == StoreQuad || inst.Out != nil && inst.Out.Place == Memory
}

// Function is a kernel for one target.
type Function struct {
	Name       string
	Code       []*Inst
	Frame      *Value
	FrameBytes int
}

// Reserve returns space in the frame. Sizes are whole vectors, which keeps it aligned.
func (f *Function) Reserve(bytes int) Address {
	f.FrameBytes += bytes
	return Address{Base: f.Frame, Offset: f.FrameBytes - bytes}
}

// Target is what the language and the allocator need to know of an instruction set.
type Target struct {
	Name      string // that of its cpu.Path
	Lanes     int
	Registers [Classes]int
	// FullAddresses is set if an address may have a scaled index and an offset at once.
	FullAddresses bool
	// Accepts reports whether input i may be v, which is not in a register, if the other inputs are.
	Accepts func(inst *Inst, i int, v *Value) bool
	// Overwrites lists the inputs whose register the output should take, to save a move.
	Overwrites func(inst *Inst) []*Value
	// Spares lists those whose register it should not take. It may be nil.
	Spares func(inst *Inst) []*Value
	// Shortcuts are the operations that it has, of those that the language can also make from others.
	Shortcuts []Op
}

// MaskClass is the class that holds masks.
func (t *Target) MaskClass() Class {
	if t.Registers[Mask] > 0 {
		return Mask
	}
	return Vector
}
