package kernel

import (
	"math"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// LengthUnit is what the thickness guess measures in: the radius, but no more than Widest at scale 1, so
// that the guess stops changing once the radius is wider than the picture.
type LengthUnit struct{ Radius, Widest float32 }

func (u *LengthUnit) at(scale float32) float32 { return atMost(u.Widest*scale, u.Radius) }

// maxJump keeps the jump to the background finite.
const maxJump = 1000

// Silhouettes measures the jumps from a span's pixels to those of Before, one to the left or above. A jump is
// the change of depth that neither pixel's slope explains, in tolerances: positive if Before is farther, and
// 0 if it is under one tolerance.
type Silhouettes struct {
	Span
	Before Neighbour
	DU, DV float32 // the move to Before, at scale 1
	Unit   LengthUnit
	// The tolerance is the greater of Tolerance at scale 1, and ToleranceUnits.
	Tolerance, ToleranceUnits float32
	Jump                      []float32
}

// Run fills Jump.
func (k *Silhouettes) Run(path cpu.Path) {
	n, before := len(k.Depth), &k.Before
	k.check(n)
	before.check(n)
	need(n, k.Jump)
	for i := silhouettesVector(path, k, n); i < n; i++ {
		own, other := orFar(k.Depth[i]), orFar(before.Depth[i])
		nearer, change := atMost(own, other), other-own
		scale := k.Scale(nearer)
		tolerance := atLeast(k.Tolerance*scale, k.ToleranceUnits*k.Unit.at(scale)) + 2*slack(&k.Step, nearer, 1)
		if k.Jump[i] = 0; !(geom.Abs(change) > tolerance) {
			continue
		}
		u, v := k.X0+float32(int(k.X)+i)*k.DX, k.Y0+float32(k.Y)*k.DY
		rise := func(normal *[3][]float32) float32 {
			nx, ny := normal[0][i], normal[1][i]
			return (nx*k.DU + ny*k.DV) * scale / atLeast(normal[2][i]-(nx*u+ny*v)*k.Perspective, minFacing)
		}
		a, b := rise(&k.Normal), rise(&before.Normal)
		explained := atMost(atLeast(change, atMost(atMost(a, b), 0)), atLeast(atLeast(a, b), 0))
		if jump := (change - explained) / tolerance; geom.Abs(jump) > 1 {
			k.Jump[i] = atMost(atLeast(jump, -maxJump), maxJump)
		}
	}
}

// An edge word, kept in the bits of a float32, describes where a pixel's surface ends in one direction. Its
// top holds the distance in quarters of a pixel. Below are three traits from −1 to 1, the lowest first:
//
//   - the gap: above ½ where the surface ends in front of what lies beyond, so that it truly ends there,
//     and below −½ where it passes behind something or leaves the image;
//   - how far the normal there turns to that side;
//   - how far it faces the camera.
const (
	edgeTraits    = 3
	traitBits     = 6
	traitMask     = 1<<traitBits - 1
	distanceShift = edgeTraits * traitBits
	onePixel      = 4 << distanceShift
	farthestEdge  = math.MaxUint32 - onePixel
)

// BorderJump stands for the image's border.
const BorderJump = -2

func edgeDistance(word uint32) float32 { return float32(word>>distanceShift) / 4 }

func edgeTrait(word uint32, trait int) float32 {
	return float32(word>>(trait*traitBits)&traitMask)*(2.0/traitMask) - 1
}

// Edges carries edge words one pixel on. A jump counts as a silhouette by degrees, from one tolerance to
// two, so the words change smoothly with the picture.
type Edges struct {
	Span
	// Jump, times Sign, is that from each pixel to the one that Previous belongs to.
	Jump []float32
	Sign float32
	// SideX and SideY point to that one, in view space.
	SideX, SideY  float32
	Previous, Out []float32
}

// Run fills Out.
func (k *Edges) Run(path cpu.Path) {
	n := len(k.Depth)
	k.check(n)
	need(n, k.Jump, k.Previous, k.Out)
	for i := edgesVector(path, k, n); i < n; i++ {
		word := min(math.Float32bits(k.Previous[i]), farthestEdge) + onePixel
		if k.Jump[i] != 0 {
			word = k.meet(word, i)
		}
		k.Out[i] = math.Float32frombits(word)
	}
}

// RunAlong carries a word along the span itself, away from the side that SideX points to.
func (k *Edges) RunAlong() {
	jumps, out := k.Jump[:len(k.Depth)], k.Out[:len(k.Depth)]
	i, step, word := 0, 1, uint32(0)
	if k.SideX > 0 {
		i, step = len(out)-1, -1
	}
	for ; uint(i) < uint(len(out)); i += step {
		if word = min(word, farthestEdge) + onePixel; math.Float32bits(jumps[i]) != 0 {
			word = k.meet(word, i)
		}
		out[i] = math.Float32frombits(word)
	}
}

// meet blends a word toward that of an edge at pixel i.
func (k *Edges) meet(word uint32, i int) uint32 {
	jump := k.Jump[i] * k.Sign
	excess := geom.Abs(jump) - 1
	share, gap := saturate(excess), (excess+4)/(excess+8)
	if jump < 0 {
		gap = -gap
	}
	met := uint32(float32(word>>distanceShift)*(1-share)+2*share+.5) << distanceShift
	for t, trait := range [edgeTraits]float32{gap, k.Normal[0][i]*k.SideX + k.Normal[1][i]*k.SideY, k.cosineToCamera(i)} {
		was := edgeTrait(word, t)
		met |= uint32(saturate((was+share*(trait-was))/2+.5)*traitMask+.5) << (t * traitBits)
	}
	return met
}

// cosineToCamera is 1 for a surface that faces the camera and 0 for one that is edge on.
func (s *Span) cosineToCamera(i int) float32 {
	u, v := s.X0+float32(int(s.X)+i)*s.DX, s.Y0+float32(s.Y)*s.DY
	return -s.facing(i) / geom.Sqrt(1+(u*u+v*v)*s.Perspective)
}
