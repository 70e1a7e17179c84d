package ir

import (
	"fmt"
	"slices"
)

// Guesses at how often a body runs for each time that the code around it does. Only their order matters much.
const loopWeight, branchWeight = 8, .5

// Builder makes a function of structured code. As it goes it computes each expression only once, and
// outside every loop that does not change it.
type Builder struct {
	Function
	Arguments *Value

	scopes []*scope // the open ones, outermost first
	named  map[string]*Value
	labels int
	// epoch changes wherever memory may have.
	epoch int
}

// A scope is the body of the function, a loop or a branch.
type scope struct {
	code   []*Inst
	known  map[expression]*Value
	weight float64
	exit   string // a loop's
}

type expression struct {
	op       Op
	in       [3]*Value
	at       Address
	n, epoch int
}

// NewBuilder starts a function.
func NewBuilder(name string) *Builder {
	b := &Builder{named: map[string]*Value{}, Arguments: &Value{Class: Scalar, Place: Arguments}}
	b.Name, b.Frame = name, &Value{Class: Scalar, Place: Frame}
	b.scopes = []*scope{{known: map[expression]*Value{}, weight: 1}}
	return b
}

// Finish returns the function.
func (b *Builder) Finish() *Function {
	b.Code = b.scopes[0].code
	return &b.Function
}

// Intern returns the one copy of a constant, or of a field of the arguments.
func (b *Builder) Intern(v Value) *Value {
	name := fmt.Sprint(v)
	if b.named[name] == nil {
		b.named[name] = &v
	}
	return b.named[name]
}

// NewValue returns a value that lasts to the end of the current scope.
func (b *Builder) NewValue(class Class) *Value { return &Value{Class: class, scope: b.current()} }

func (b *Builder) current() *scope { return b.scopes[len(b.scopes)-1] }

// depth is that of the innermost scope that the instruction's inputs come from.
func (b *Builder) depth(inst *Inst) (deepest int) {
	inst.EachRead(func(v **Value) {
		if *v == nil {
			panic("a value is used before it is set")
		}
		if (*v).scope == nil {
			return
		}
		depth := slices.Index(b.scopes, (*v).scope)
		if depth < 0 {
			panic("a value is used outside the loop or branch that made it; carry it out in a variable")
		}
		deepest = max(deepest, depth)
	})
	return deepest
}

func (s *scope) add(inst Inst) {
	inst.Weight = s.weight
	s.code = append(s.code, &inst)
}

// Emit adds an instruction just where it is.
func (b *Builder) Emit(inst Inst) {
	b.depth(&inst)
	if inst.Stores() {
		b.epoch++
	}
	b.current().add(inst)
}

// Compute returns the result of an instruction that has no other effect.
func (b *Builder) Compute(class Class, inst Inst) *Value {
	e, depth := expression{op: inst.Op, at: inst.At, n: inst.N}, b.depth(&inst)
	copy(e.in[:], inst.In)
	// Only the arguments are sure to be readable before a loop, and to stay as they are.
	if inst.At.Base != nil && inst.Op != AddressOf && (inst.At.Base != b.Arguments || inst.At.Index != nil) {
		e.epoch, depth = b.epoch+1, len(b.scopes)-1
	}
	for _, s := range b.scopes {
		if v := s.known[e]; v != nil {
			return v
		}
	}
	for depth+1 < len(b.scopes) && b.scopes[depth+1].exit == "" {
		depth++
	}
	home := b.scopes[depth]
	inst.Out = &Value{Class: class, scope: home, source: &inst}
	home.known[e] = inst.Out
	home.add(inst)
	return inst.Out
}

// Condition is a conditional jump that lacks its label.
type Condition struct {
	Op Op
	In []*Value
}

// Not is the opposite condition.
func (c Condition) Not() Condition { return Condition{c.Op.Opposite(), c.In} }

func (b *Builder) jump(c Condition, label string) {
	b.Emit(Inst{Op: c.Op, In: slices.Clone(c.In), Text: label})
}

func (b *Builder) newLabel(purpose string) string {
	b.labels++
	return fmt.Sprint(purpose, b.labels)
}

func (b *Builder) place(label string) { b.Emit(Inst{Op: Label, Text: label}) }

// nested returns the code of body. What it hoists goes to the open scopes, and so before that code.
func (b *Builder) nested(weight float64, exit string, body func()) []*Inst {
	s := &scope{known: map[expression]*Value{}, weight: b.current().weight * weight, exit: exit}
	b.scopes = append(b.scopes, s)
	body()
	b.scopes = b.scopes[:len(b.scopes)-1]
	return s.code
}

func (b *Builder) splice(code []*Inst) { b.current().code = append(b.current().code, code...) }

// If runs yes where the condition holds, and otherwise no, which may be nil.
func (b *Builder) If(c Condition, yes, no func()) {
	skip := b.newLabel("skip")
	b.jump(c.Not(), skip)
	b.splice(b.nested(branchWeight, "", yes))
	if no != nil {
		end := b.newLabel("end")
		b.jump(Condition{Op: Jump}, end)
		b.place(skip)
		b.splice(b.nested(branchWeight, "", no))
		skip = end
	}
	b.place(skip)
}

// Loop runs body if enter holds, and again while the condition that it returns does.
func (b *Builder) Loop(enter Condition, body func() Condition) {
	top, exit := b.newLabel("loop"), b.newLabel("done")
	b.epoch++
	code := b.nested(loopWeight, exit, func() {
		b.place(top)
		b.jump(body(), top)
	})
	b.jump(enter.Not(), exit)
	b.splice(code)
	b.place(exit)
}

// BreakIf leaves the innermost loop.
func (b *Builder) BreakIf(c Condition) {
	for _, s := range slices.Backward(b.scopes) {
		if s.exit != "" {
			b.jump(c, s.exit)
			return
		}
	}
	panic("there is no loop to leave")
}
