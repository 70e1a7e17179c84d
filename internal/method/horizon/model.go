package horizon

import (
	_ "embed"
	"math/rand/v2"
	"sync"

	"github.com/ssao/ssao/internal/method/horizon/network"
)

// "fit networks" writes these, from the project's own random scenes.
var (
	//go:embed fitted/thickness.bin
	thicknessParameters []byte
	//go:embed fitted/blend.bin
	blendParameters []byte
)

// Model is everything that was fitted to ray tracing.
type Model struct {
	Rule             Rule
	Thickness, Blend network.Network
}

// Untrained returns a model whose networks change nothing yet.
func Untrained(random *rand.Rand) *Model {
	return &Model{fittedRule, network.New(thicknessShape, random), network.New(blendShape, random)}
}

// Fitted returns the model that is built in. It is shared, and must not be changed.
var Fitted = sync.OnceValue(func() *Model {
	decode := func(shape network.Shape, parameters []byte) network.Network {
		n, err := network.Decode(shape, parameters)
		if err != nil {
			panic("ssao: built with stale networks: " + err.Error())
		}
		return n
	}
	return &Model{fittedRule, decode(thicknessShape, thicknessParameters), decode(blendShape, blendParameters)}
})

// The networks' say fades out between these radii, in sizes of the picture. So far out, what is off screen
// decides the truth, and they guess at it worse than the rule does.
const trustedRadius, untrustedRadius = 1, 3

// distrust scales down a network's first outputs, for the pixels whose radius is too wide.
func (h *horizon) distrust(pass *network.Pass, outputs int, depth []float32) {
	trustedScale := h.Reach() / (trustedRadius * h.picture)
	for i, z := range depth {
		if scale := h.Lens.Scale(z); scale < trustedScale && z > 0 {
			trust := max(0, (untrustedRadius-trustedRadius*trustedScale/scale)/(untrustedRadius-trustedRadius))
			for output := range outputs {
				pass.Output(output)[i] *= trust
			}
		}
	}
}

// learnedPixel is a pixel's width at scale 1, or that of the finest pictures of which the networks saw many.
// Told of a finer one, they would extrapolate.
func (h *horizon) learnedPixel() float32 {
	const finestPicture = 720 // the root of its area, in pixels
	return max(h.Lens.DX, h.picture/finestPicture)
}

// learned reports whether the networks are used. They were trained on one opaque layer of unknown thickness.
func (h *horizon) learned() bool {
	return h.networks && h.FixedThickness == 0 && h.Flat() && h.G.Back == nil
}
