// Package footprint estimates the memory of a frame that has been loaded.
package footprint

import (
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/ssao"
)

// Planes of float32 that are held at once beside the G-buffer, rounded up from the peak resident memory of
// runs at 2880 × 1620.
const (
	maskPlanes    = 3 // the mask, the filter's, and the compressed file
	horizonPlanes = 5 // for each layer: the field that is marched, and its thickness
	vectorPlanes  = 4 // bent normals or bounce, with their compressed file
	mattePlanes   = 2 // a matte, and the depth or the mask that it changes
	colorPlanes   = 9 // a composite, its stored form and its compressed file
)

// Held is the bytes in g's planes.
func Held(g *gbuffer.GBuffer) int64 {
	planes := append(g.Color[:], g.Alpha)
	for _, layer := range append([]gbuffer.Layer{g.Layer}, g.Behind...) {
		planes = slices.Concat(planes, layer.Normal[:], layer.GeometricNormal[:], []*gbuffer.Plane{layer.Depth, layer.Opacity, layer.Back})
	}
	return int64(len(slices.DeleteFunc(planes, func(p *gbuffer.Plane) bool { return p == nil }))) * planeBytes(g)
}

// Frame is the most bytes that computing and writing g hold at once, g included.
func Frame(g *gbuffer.GBuffer, o ssao.Options) int64 {
	planes := maskPlanes + len(g.Behind)
	if o.Method == ssao.Horizon {
		planes += horizonPlanes * (1 + len(g.Behind))
	}
	for _, asked := range []bool{o.BentNormal, o.Bounce, o.Edges} {
		if asked {
			planes += vectorPlanes
		}
	}
	for _, matte := range []*gbuffer.Plane{o.Exclude, o.Matte} {
		if matte != nil {
			planes += mattePlanes
		}
	}
	if g.Color[0] != nil {
		planes += colorPlanes
	}
	return Held(g) + int64(planes)*planeBytes(g)
}

func planeBytes(g *gbuffer.GBuffer) int64 { return 4 * int64(len(g.Depth.Pix)) }
