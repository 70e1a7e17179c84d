package main

func init() { kernel("product", "product", "Product", product) }

// product's elements are the columns.
func product(k Struct) {
	const blockRows, blockVectors = 4, 2
	terms, columns := k.Scalar("Terms"), k.Scalar("Columns")
	loop(k.Scalar("Rows"), blockRows, func(row Scalar) {
		eachWholeVectors(blockVectors, func(column Scalar) {
			var sums [blockRows][blockVectors]Var[Float]
			for r := range sums {
				for v := range sums[r] {
					sums[r][v] = variable(k.Slice("Bias").At(row).Plus(r).Splat())
				}
			}
			b := variable(k.Slice("B").At(column).Pointer())
			loop(terms, 1, func(term Scalar) {
				var values [blockVectors]Float
				for v := range values {
					values[v] = b.Get().Address().Plus(vectors(v)).Floats()
				}
				for r := range sums {
					factor := k.Slice("A").At(row.Add(scalar(r)).Mul(terms)).At(term).Splat()
					for v, sum := range sums[r] {
						sum.Set(sum.Get().AddProduct(factor, values[v]))
					}
				}
				b.Set(b.Get().Address().At(columns).Pointer())
			})
			out := k.Slice("Out").At(row.Mul(columns)).At(column)
			for r := range sums {
				for v, sum := range sums[r] {
					sum.Get().Max(k.Float("Floor")).Store(out.Plus(vectors(v)))
				}
				out = out.At(columns)
			}
		})
	})
}
