package horizon

import (
	"math"
	"testing"

	"github.com/ssao/ssao/internal/kernel"
)

func TestTheLatticeHoldsEachColumnOnceInFourRows(t *testing.T) {
	for column := range kernel.Phases {
		for dx := -30.0; dx < 30; dx += .7 {
			var phases int
			for row := -2; row < 2; row++ {
				moved := onLattice(dx, column, row)
				if math.Abs(moved-dx) > 2 || (column+int(moved))&3 != int(onLattice(0, 0, row))&3 {
					t.Fatalf("a move of %.1f from column %d to row %d becomes %g", dx, column, row, moved)
				}
				phases |= 1 << ((column + int(moved)) & 3)
			}
			if phases != 0b1111 {
				t.Fatalf("four rows reach only the phases %04b", phases)
			}
		}
	}
}
