package kernel

import "github.com/ssao/ssao/internal/cpu"

// ConeColumns is the longest span of a [Cone].
const ConeColumns = 128

// ConePeriod is the number of columns after which the offsets repeat.
const ConePeriod = 4

// ConeOffset is a kernel offset for each column of a period. X and Y are in
// pixels at scale 1, right and down; Z is toward the camera.
type ConeOffset struct {
	X, Y, Z [ConePeriod]float32
}

// Cone counts the kernel offsets that are buried behind a surface inside each pixel's cone.
type Cone struct {
	Span
	Offsets []ConeOffset
	// Surface is the whole depth plane of the occluders.
	Surface       []float32
	Width, Height int32
	Radius        float32
	CosSquared    float32 // of half the cone's angle
	// Weight receives the occlusion that one hit stands for, and Occlusion that of all the hits.
	Weight, Occlusion []float32
	// Hits, unless nil, receives at [offset·len(Depth) + i] the index in Surface that was hit, or −1.
	Hits []int32

	centreX, centreY        float32 // the view axis, with pixel centres at whole numbers
	lastX, lastY, lastIndex int32
}

// Run fills the outputs.
func (k *Cone) Run(path cpu.Path) {
	n := len(k.Depth)
	k.check(n)
	need(n, k.Weight, k.Occlusion)
	need(int(k.Width)*int(k.Height), k.Surface)
	if k.Hits != nil {
		need(n*len(k.Offsets), k.Hits)
		for i := range k.Hits {
			k.Hits[i] = -1
		}
	}
	k.centreX, k.centreY = -k.X0/k.DX, -k.Y0/k.DY
	k.lastX, k.lastY, k.lastIndex = k.Width-1, k.Height-1, k.Width*k.Height-1
	var done int
	if k.Perspective != 0 {
		done = conePerspectiveVector(path, k, min(n, ConeColumns))
	} else {
		done = coneOrthographicVector(path, k, min(n, ConeColumns))
	}
	for i := done; i < n; i++ {
		k.Weight[i], k.Occlusion[i] = 0, 0
		if k.Depth[i] > 0 {
			k.pixel(i, k.Depth[i])
		}
	}
}

func (k *Cone) pixel(i int, depth float32) {
	lens, surfaces, width, height := k.Lens, k.Surface, uint(k.Width), uint(k.Height)
	lane, p := uint(i)%ConePeriod, lens.Point(int(k.X)+i, int(k.Y), depth)
	nx, ny, nz := k.Normal[0][i], k.Normal[1][i], k.Normal[2][i]
	// A pixel further on, so that rounding toward zero rounds down.
	px, py, cx, cy := p[0]/lens.DX, p[1]/lens.DY, k.centreX+1.5, k.centreY+1.5
	planeX, planeY, plane0 := nx*lens.DX, ny*lens.DY, nx*lens.X0+ny*lens.Y0
	level := nx*p[0] + ny*p[1] + nz*p[2] + slack(&k.Step, depth, k.facing(i))
	nearest, hits, counted := atLeast(depth-k.Radius, 0), 0, 0
	for j := range k.Offsets {
		offset := &k.Offsets[j]
		sample := depth - offset.Z[lane]
		inverse := 1 / lens.Scale(sample)
		x, y := int((px+offset.X[lane])*inverse+cx)-1, int((py+offset.Y[lane])*inverse+cy)-1
		if uint(x) >= width || uint(y) >= height || sample <= 0 {
			continue
		}
		counted++
		index := y*int(width) + x
		surface := surfaces[index]
		scale := lens.Scale(surface)
		// Height goes first because it mostly fails, which a branch predictor learns.
		rise := (planeX*float32(x)+planeY*float32(y)+plane0)*scale - nz*surface - level
		if rise <= 0 || surface <= nearest || surface >= sample {
			continue
		}
		tx, ty, tz := (lens.X0+float32(x)*lens.DX)*scale-p[0], (lens.Y0+float32(y)*lens.DY)*scale-p[1], depth-surface
		if rise*rise > k.CosSquared*(tx*tx+ty*ty+tz*tz) {
			hits++
			if k.Hits != nil {
				k.Hits[j*len(k.Depth)+i] = int32(index)
			}
		}
	}
	k.Weight[i] = 2 / float32(max(counted, 1))
	k.Occlusion[i] = k.Weight[i] * float32(hits)
}
