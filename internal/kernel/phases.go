package kernel

import "github.com/ssao/ssao/internal/cpu"

// Phases is the number of columns after which the horizon method's pattern repeats.
const Phases = 4

// Phased converts between a row and its phases: Row[x] is Phase[x%4][x/4].
type Phased struct {
	Row   []float32
	Phase [Phases][]float32
}

func (k *Phased) check() {
	for phase, values := range k.Phase {
		need((len(k.Row)+Phases-1-phase)/Phases, values)
	}
}

// Split fills the phases from the row.
func (k *Phased) Split(path cpu.Path) {
	k.check()
	for x := splitPhasesVector(path, k, len(k.Row)); x < len(k.Row); x++ {
		k.Phase[x%Phases][x/Phases] = k.Row[x]
	}
}

// Join fills the row from the phases.
func (k *Phased) Join(path cpu.Path) {
	k.check()
	for x := joinPhasesVector(path, k, len(k.Row)); x < len(k.Row); x++ {
		k.Row[x] = k.Phase[x%Phases][x/Phases]
	}
}
