package kernel

import (
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// A shade is a pixel's mask and normal in one word: three components of 6 bits, and above them 14 of mask.
const (
	ShadeNormalBits = 6
	ShadeNormalZero = 31 // stands for a component of 0, and is also the step from there to 1
	ShadeMaskShift  = 3 * ShadeNormalBits
	ShadeMaskOne    = 1<<(32-ShadeMaskShift) - 1
)

// PackShade takes a mask in 0..1 and a unit normal.
func PackShade(mask float32, normal geom.Vec32) uint32 {
	component := func(v float32) uint32 {
		return uint32(int32(v*ShadeNormalZero+ShadeNormalZero+.5)) & (1<<ShadeNormalBits - 1)
	}
	return uint32(mask*ShadeMaskOne+.5)<<ShadeMaskShift |
		component(normal.Z)<<(2*ShadeNormalBits) | component(normal.Y)<<ShadeNormalBits | component(normal.X)
}

// ShadeNormal returns the normal in a shade.
func ShadeNormal(shade uint32) geom.Vec32 {
	component := func(i int) float32 {
		return float32(shade>>(i*ShadeNormalBits)&(1<<ShadeNormalBits-1)) - ShadeNormalZero
	}
	return geom.V(component(0), component(1), component(2)).Scale(1.0 / ShadeNormalZero)
}

// How a pixel of another frame is matched with a point.
const (
	carryHeight   = 1.5 // its weight falls to 0 this many pixel sizes off the point's plane, and is whole at a third of that
	carryLeastCos = .8  // between the normals, at a weight of 0
	carryWholeCos = .95
)

// How far a frame is believed. These round a least-squares fit to ray-traced shots, and a search around it.
const (
	carryMostDetail = 1.8 // weight goes as the sixth power of the magnification, up to this one
	carryGrazing    = .3  // the weight of a surface seen edge on, to which the cosine is added
	carryBorder     = .08 // the weight at the picture's edge, to which the distance from it in radii is added
	// Weight goes as the eighth power of this less the mask, since a frame misses more occluders than it invents.
	carryLight = 2
)

// Carry reprojects another frame's mask onto a span, and adds it to a weighted sum. Of the four pixels around
// each point it takes those on the point's own surface. It weighs them by how well that frame sees the point.
type Carry struct {
	Span
	// Move takes the span's view space to the other frame's.
	Move [3][4]float32
	// The other frame, which is at least 2 × 2.
	Other         geom.Lens
	Width, Height int32
	OtherDepth    []float32
	OtherShade    []uint32
	Radius        float32
	// Trust scales each pixel's weight.
	Trust       []float32
	Sum, Weight []float32
}

// Run adds to Sum and Weight.
func (k *Carry) Run(path cpu.Path) {
	n := len(k.Depth)
	k.check(n)
	need(n, k.Trust, k.Sum, k.Weight)
	need(int(k.Width)*int(k.Height), k.OtherDepth)
	_ = k.OtherShade[len(k.OtherDepth)-1]
	for i := carryVector(path, k, n); i < n; i++ {
		if z := k.Depth[i]; z > 0 && k.Trust[i] > 0 {
			k.pixel(i, z)
		}
	}
}

func (k *Carry) turned(v geom.Vec32) geom.Vec32 {
	m := &k.Move
	return geom.V(m[0][0]*v.X+m[0][1]*v.Y+m[0][2]*v.Z, m[1][0]*v.X+m[1][1]*v.Y+m[1][2]*v.Z, m[2][0]*v.X+m[2][1]*v.Y+m[2][2]*v.Z)
}

func (k *Carry) pixel(i int, z float32) {
	lens, own := &k.Other, k.Point(int(k.X)+i, int(k.Y), z)
	p := k.turned(geom.V(own[0], own[1], own[2])).Add(geom.V(k.Move[0][3], k.Move[1][3], k.Move[2][3]))
	scale := lens.Scale(-p.Z)
	u, v := p.X/scale, p.Y/scale
	x, y := (u-lens.X0)/lens.DX, (v-lens.Y0)/lens.DY
	inset := min(x, y, float32(k.Width-1)-x, float32(k.Height-1)-y) + .5
	if !(inset > 0 && p.Z < 0) {
		return
	}
	left, top := min(int32(x), k.Width-2), min(int32(y), k.Height-2)
	right, down := saturate(x-float32(left)), saturate(y-float32(top))
	normal, size := k.turned(geom.At(&k.Normal, i)), scale*lens.DX
	level, perHeight := normal.Dot(p), carryHeight/(size+k.Step.At(z))

	var sum, found float32
	for corner := range int32(4) {
		dx, dy := corner&1, corner>>1
		at := int(top+dy)*int(k.Width) + int(left+dx)
		depth, shade := k.OtherDepth[at], k.OtherShade[at]
		q := lens.Point(int(left+dx), int(top+dy), depth)
		w := geom.Abs(float32(1-dx)-right) * geom.Abs(float32(1-dy)-down) *
			saturate(carryHeight-geom.Abs(normal.Dot(geom.V(q[0], q[1], q[2]))-level)*perHeight) *
			saturate((normal.Dot(ShadeNormal(shade))-carryLeastCos)*(1/(carryWholeCos-carryLeastCos)))
		if depth > 0 {
			sum, found = sum+w*float32(shade>>ShadeMaskShift), found+w
		}
	}
	if !(found > 0) {
		return
	}
	mask := sum / (found * ShadeMaskOne)
	detail := min(k.Scale(z)*k.DX/size, carryMostDetail)
	facing := geom.Abs((normal.X*u+normal.Y*v)*lens.Perspective - normal.Z)
	dark := (carryLight - mask) * (carryLight - mask)
	dark *= dark
	match := found * detail * detail // cubed, so that a match of one pixel in four counts little
	w := k.Trust[i] * match * match * match * dark * dark * (carryGrazing + facing) * (carryBorder + saturate(inset*size/k.Radius))
	k.Sum[i] += w * mask
	k.Weight[i] += w
}
