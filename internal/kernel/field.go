package kernel

import "github.com/ssao/ssao/internal/cpu"

// Field holds what [Solids] gives for a whole image, so that a vector of pixels of one phase finds its
// samples side by side. A row holds front, thickness and slopes in turn, each as four phases with a
// vector of padding before and after them that repeats the row's end.
type Field struct {
	Values        []float32
	Width, Height int
	PhaseWidth    int
	PlaneStride   int
}

// FieldPlanes is the number of planes in a row of a [Field].
const FieldPlanes = 3

// NewField returns a field, with memory from allocate, whose rows are still to be filled.
func NewField(width, height int, allocate func(n int) []float32) Field {
	f := Field{Width: width, Height: height, PhaseWidth: (width + Phases - 1) / Phases}
	// An odd number of cache lines keeps the planes and rows out of each other's cache sets.
	const line = 16
	f.PlaneStride = ((Phases*(f.PhaseWidth+2*MaxLanes)+line-1)/line | 1) * line
	f.Values = allocate(height * FieldPlanes * f.PlaneStride)
	return f
}

// Plane is the memory of one plane of row y. It is longer than the image is wide.
func (f *Field) Plane(y, plane int) []float32 {
	return f.Values[(y*FieldPlanes+plane)*f.PlaneStride:][:f.PlaneStride]
}

// SetRow stores a row's front, thickness and slopes.
func (f *Field) SetRow(y int, planes [FieldPlanes][]float32, path cpu.Path) {
	for p, row := range planes {
		values := f.Plane(y, p)
		fill := func(from, to int, padding float32) {
			for i := from; i < to; i++ {
				values[i] = padding
			}
		}
		split := Phased{Row: row}
		for phase := range Phases {
			start := f.phaseStart(phase)
			split.Phase[phase] = values[start:][:f.PhaseWidth]
			fill(start-MaxLanes, start, row[0])
			fill(start+len(row)/Phases, start+f.PhaseWidth+MaxLanes, row[len(row)-1])
		}
		split.Split(path)
	}
}

// Thickness fills out with that of row y.
func (f *Field) Thickness(y int, out []float32, path cpu.Path) {
	join := Phased{Row: out}
	for phase := range Phases {
		join.Phase[phase] = f.Plane(y, 1)[f.phaseStart(phase):]
	}
	join.Join(path)
}

// Place readies steps for the pixels of one phase, in this field or another of its size.
func (f *Field) Place(steps []HorizonStep, phase int) {
	for j := range steps {
		column := phase + steps[j].DX
		steps[j].start, steps[j].shift = f.phaseStart(column&(Phases-1))-MaxLanes, column>>2
	}
}

func (f *Field) phaseStart(phase int) int { return MaxLanes + phase*(f.PhaseWidth+2*MaxLanes) }
