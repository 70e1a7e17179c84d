package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() { group("product", func() { kernel("productAVX2", "Product", product) }) }

func product(k Struct) {
	const blockRows, blockVectors = 4, 2
	terms, columns, floor := k.Int("Terms"), k.Int("Columns"), k.Splat("Floor")
	loop(k.Field("Rows"), blockRows, func(row reg.GPVirtual) {
		loop(columns, blockVectors*lanes, func(column reg.GPVirtual) {
			// element is the address of [row][0] in a matrix whose rows are stride long.
			element := func(matrix string, stride reg.Register) reg.GPVirtual {
				address := loadInt(row)
				asm.IMULQ(stride, address)
				asm.LEAQ(at(k.Int(matrix), address), address)
				return address
			}
			var sums [blockRows][blockVectors]V
			for r := range sums {
				sums[r][0] = splat(at(k.Int("Bias"), row).Offset(4 * r))
				sums[r][1] = sums[r][0].Copy()
			}
			a, lower, b := element("A", terms), asm.GP64(), asm.GP64()
			asm.LEAQ(operand.Mem{Base: a, Index: terms, Scale: 8}, lower)
			asm.LEAQ(at(k.Int("B"), column), b)
			loop(terms, 1, func(reg.GPVirtual) {
				left, right := load(operand.Mem{Base: b}).Reg(), load(operand.Mem{Base: b, Disp: vectorBytes}).Reg()
				for r, address := range []operand.Mem{{Base: a}, at(a, terms), {Base: lower}, at(lower, terms)} {
					factor := splat(address)
					sums[r][0].Accumulate(factor, left)
					sums[r][1].Accumulate(factor, right)
				}
				asm.ADDQ(operand.U8(4), a)
				asm.ADDQ(operand.U8(4), lower)
				asm.LEAQ(at(b, columns), b)
			})
			out := element("Out", columns)
			for _, pair := range sums {
				for v, sum := range pair {
					sum.Max(floor).Store(at(out, column).Offset(v * vectorBytes))
				}
				asm.LEAQ(at(out, columns), out)
			}
		})
	})
}
