package raytrace

import (
	"math"

	"github.com/ssao/ssao/gbuffer"
)

// RMSE is the root mean square difference between two masks, over the pixels that have a depth.
func RMSE(mask, truth, depth *gbuffer.Plane) float64 {
	sum, count := 0.0, 0
	for i, z := range depth.Pix {
		if z > 0 {
			difference := float64(mask.Pix[i] - truth.Pix[i])
			sum, count = sum+difference*difference, count+1
		}
	}
	return math.Sqrt(sum / float64(max(count, 1)))
}
