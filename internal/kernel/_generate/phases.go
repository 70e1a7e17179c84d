package main

const phases = 4

func init() {
	kernel("phases", "splitPhases", "Phased", splitPhases)
	kernel("phases", "joinPhases", "Phased", joinPhases)
}

// eachPhasedBlock visits the row a vector of each phase at a time; i counts the values of one phase.
func eachPhasedBlock(k Struct, body func(row Address, i Scalar)) {
	eachWholeVectors(phases, func(x Scalar) { body(k.Slice("Row").At(x), x.ShiftRight(2)) })
}

func splitPhases(k Struct) {
	eachPhasedBlock(k, func(row Address, i Scalar) {
		for phase, v := range row.Deinterleave() {
			v.Store(k.SliceOf("Phase", phase).At(i))
		}
	})
}

func joinPhases(k Struct) {
	eachPhasedBlock(k, func(row Address, i Scalar) {
		var split [phases]Float
		for phase := range split {
			split[phase] = k.SliceOf("Phase", phase).At(i).Floats()
		}
		row.Interleave(split)
	})
}
