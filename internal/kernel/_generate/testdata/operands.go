package kernel

type operands struct {
	A, B      []float32
	X, Y, Out []int32
	Flag      bool
	Number    int32
}
