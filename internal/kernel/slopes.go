package kernel

import (
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// SmoothNormals finds normals from central differences of depth, where the surface is smooth enough
// for those. It works on rises: (z − neighbour)/Scale(neighbour), which is linear across any plane.
type SmoothNormals struct {
	Span
	// Far holds the depths Reach pixels left, right, up and down, and Near those at 1/Ratio of that.
	Far, Near    [4][]float32
	Reach, Ratio float32
	// Bend is the change of slope that still counts as smooth.
	Bend float32
	// Rough receives 1 where Normal is left to be found some other way, and 0 elsewhere.
	Rough []float32
}

// Run fills Normal and Rough. The background gets (0, 0, 1).
func (k *SmoothNormals) Run(path cpu.Path) {
	n := len(k.Depth)
	k.check(n)
	need(n, k.Far[0], k.Far[1], k.Far[2], k.Far[3], k.Near[0], k.Near[1], k.Near[2], k.Near[3], k.Rough)
	if smoothNormalsVector(path, k, n) == n {
		return
	}
	runX, runY := k.Reach*k.DX, k.Reach*k.DY
	v := float32(float32(k.Y)*k.DY) + k.Y0
	for i, z := range k.Depth {
		k.Normal[0][i], k.Normal[1][i], k.Normal[2][i], k.Rough[i] = 0, 0, 1, 0
		if z <= 0 {
			continue
		}
		noise := (k.Step.Constant + float32(z*(k.Step.Linear+float32(z*k.Step.Quadratic)))) / k.Scale(z)
		right, smoothAcross := k.slope(i, 0, noise, runX)
		up, smoothDown := k.slope(i, 2, noise, runY)
		if !smoothAcross || !smoothDown {
			k.Rough[i] = 1
			continue
		}
		u := float32(float32(int(k.X)+i)*k.DX) + k.X0
		toward := 1 - float32((float32(right*u)+float32(up*v))*k.Perspective)
		scale := 1 / geom.Sqrt(unfusedDot(right, up, toward, right, up, toward))
		k.Normal[0][i], k.Normal[1][i], k.Normal[2][i] = -right*scale, -up*scale, toward*scale
	}
}

// slope takes the pair of neighbours that starts at side. Run is the distance to each, at scale 1.
func (k *SmoothNormals) slope(i, side int, noise, run float32) (slope float32, smooth bool) {
	z := k.Depth[i]
	var rises [2]float32
	for s := range rises {
		far, near := k.Far[side+s][i], k.Near[side+s][i]
		rises[s] = (z - far) / k.Scale(far)
		if !(far > 0 && near > 0 && geom.Abs(rises[s]-float32((z-near)/k.Scale(near)*k.Ratio)) <= 1.5*noise) {
			return 0, false
		}
	}
	return (rises[1] - rises[0]) / (run + run), geom.Abs(rises[0]+rises[1]) <= float32(noise*k.Ratio)+float32(k.Bend*geom.Abs(run))
}
