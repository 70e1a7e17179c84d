package gbuffer

import (
	"math"
	"slices"
	"strconv"

	"github.com/ssao/ssao/internal/load/surface"
)

// DefaultRadius is an occlusion radius that suits the scene, in its own units, to three digits: about
// a tenth of the picture's size at the depth of its nearer surfaces. It is 1 if nothing is there.
func (g *GBuffer) DefaultRadius() float64 {
	const (
		shareOfPicture = 0.1
		// A floor that runs to the horizon fills the far end of the depths, and cannot move this.
		nearerSurfaces = 0.35
	)
	if g == nil || g.Depth == nil {
		return 1
	}
	depths, coverage := g.sampleDepths()
	if len(depths) == 0 {
		return 1
	}
	pixels := float64(g.Depth.W) * float64(g.Depth.H)
	if display := g.Window.Display; !display.Empty() {
		coverage = min(coverage*pixels/float64(display.Dx())/float64(display.Dy()), 1)
		pixels = float64(display.Dx()) * float64(display.Dy())
	}
	size := math.Sqrt(pixels / math.Abs(g.Camera.FX*g.Camera.FY))
	if !g.Camera.Orthographic {
		size *= float64(depths[int(nearerSurfaces*float64(len(depths)))])
	}
	// A subject that fills less of the picture has finer detail.
	radius := shareOfPicture * size * math.Pow(coverage, 0.25)
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(radius, 'g', 3, 64), 64)
	return rounded
}

// sampleDepths returns some depths that are not background, sorted, and the share of such pixels.
func (g *GBuffer) sampleDepths() (depths []float32, coverage float64) {
	const enough = 64
	tried := 0
	for i := range surface.Sample(len(g.Depth.Pix)) {
		if tried++; g.Depth.Pix[i] > 0 {
			depths = append(depths, g.Depth.Pix[i])
		}
	}
	if len(depths) < enough {
		depths, tried = nil, len(g.Depth.Pix)
		for _, z := range g.Depth.Pix {
			if z > 0 {
				depths = append(depths, z)
			}
		}
	}
	slices.Sort(depths)
	return depths, float64(len(depths)) / float64(tried)
}
