package kernel

import "github.com/ssao/ssao/internal/cpu"

// Phases is the number of columns after which the horizon method's pattern repeats.
const Phases = 4

// Phased converts between a row and its phases: Row[x] is Phase[x%4][x/4].
type Phased struct {
	Row   []float32
	Phase [Phases][]float32
}

// whole is how much of the row the vector kernels take.
func (k *Phased) whole(path cpu.Path) int {
	for phase, values := range k.Phase {
		need((len(k.Row)+Phases-1-phase)/Phases, values)
	}
	if !path.Vector() {
		return 0
	}
	return len(k.Row) / (Phases * Lanes) * (Phases * Lanes)
}

// Split fills the phases from the row.
func (k *Phased) Split(path cpu.Path) {
	done := k.whole(path)
	if done > 0 {
		splitPhasesAVX2(k)
	}
	for x := done; x < len(k.Row); x++ {
		k.Phase[x%Phases][x/Phases] = k.Row[x]
	}
}

// Join fills the row from the phases.
func (k *Phased) Join(path cpu.Path) {
	done := k.whole(path)
	if done > 0 {
		joinPhasesAVX2(k)
	}
	for x := done; x < len(k.Row); x++ {
		k.Row[x] = k.Phase[x%Phases][x/Phases]
	}
}
