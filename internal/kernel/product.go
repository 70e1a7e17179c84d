package kernel

import "github.com/ssao/ssao/internal/cpu"

// ProductRows divides the number of rows of a product.
const ProductRows = 4

// Product is Out = max(A·B + Bias, Floor), with matrices stored row by row. A is Rows × Terms, B is
// Terms × Columns, and Bias has one value for each row.
type Product struct {
	A, B, Bias, Out      []float32
	Rows, Terms, Columns int
	Floor                float32
}

// Run fills Out.
func (k *Product) Run(path cpu.Path) {
	need(k.Rows*k.Terms, k.A)
	need(k.Terms*k.Columns, k.B)
	need(k.Rows, k.Bias)
	need(k.Rows*k.Columns, k.Out)
	if k.Rows%ProductRows != 0 {
		panic("kernel: a product's rows must be a multiple of ProductRows")
	}
	done, n, floor := productVector(path, k, k.Columns), k.Terms, k.Floor
	for row := 0; row < k.Rows; row += ProductRows {
		a0, a1, a2, a3 := k.A[row*n:][:n], k.A[(row+1)*n:][:n], k.A[(row+2)*n:][:n], k.A[(row+3)*n:][:n]
		for column := done; column < k.Columns; column++ {
			s0, s1, s2, s3 := k.Bias[row], k.Bias[row+1], k.Bias[row+2], k.Bias[row+3]
			b, stride := k.B[column:], k.Columns
			for term := range a0 {
				v := b[term*stride]
				s0, s1, s2, s3 = s0+a0[term]*v, s1+a1[term]*v, s2+a2[term]*v, s3+a3[term]*v
			}
			out := k.Out[row*stride+column:]
			out[0], out[stride], out[2*stride], out[3*stride] = max(s0, floor), max(s1, floor), max(s2, floor), max(s3, floor)
		}
	}
}
