package shapes

import (
	"context"
	"image"
	"math"
	"math/bits"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/parallel"
	"github.com/ssao/ssao/ssao/analytic"
)

const (
	// occluderTolerance is the most by which the occluders' mask may differ from evaluating every shape
	// at every pixel: one step of an 8-bit image.
	occluderTolerance = 0.004
	// noticeable is the occlusion from which a pixel counts as affected.
	noticeable = 0.002

	// A tile is 16×16 squares, each as wide as a vector.
	occluderTile = 16 * kernel.BlockPoints
	tileVectors  = occluderTile * occluderTile / kernel.BlockPoints
)

type method struct {
	*frame.Frame
	occluders *analytic.Scene
}

// New returns the method that multiplies the occluders' visibility into the mask.
func New(f *frame.Frame, occluders *analytic.Scene) frame.Method { return &method{f, occluders} }

func (m *method) Shade(ctx context.Context, receiver gbuffer.Layer, out *frame.Output) error {
	eye := m.Pose().Point(camera.Vec3{})
	rays, err := m.Rays(eye, 1)
	if err != nil {
		return err
	}
	shapes := NewScene(m.occluders.Shapes(), eye)
	across, down := (m.Width+occluderTile-1)/occluderTile, (m.Height+occluderTile-1)/occluderTile
	workers := make([]*tileShader, parallel.Workers(across*down, m.Threads))
	for i := range workers {
		workers[i] = &tileShader{Shader: shapes.NewShader(occluderTolerance/max(m.Strength, 1), m.CPU)}
	}
	err = parallel.Each(ctx, across*down, m.Threads, func(worker, i int) {
		t := workers[worker]
		points := t.gather(&receiver, image.Pt(i%across, i/across).Mul(occluderTile))
		place := kernel.PlacePoints{Points: points, Rays: rays, Step: m.Step}
		place.Run(m.CPU)
		t.Shade(ctx, points)
		t.multiply(out.Mask, float32(m.Strength))
	})
	out.Warnings = append(out.Warnings, m.warnings(workers)...)
	return err
}

// tileShader is one worker's space for a tile.
type tileShader struct {
	*Shader
	// Each vector of points is a run of pixels in a row.
	points [tileVectors]kernel.Points
	runs   [tileVectors]pixelRun
	count  int
	// preloaded keeps the compiler from dropping preload's reads.
	preloaded uint32
	// Whether any pixel so far was occluded, and any not covered.
	affected, lit bool
}

type pixelRun struct {
	first    int   // the index in the planes
	surfaces uint8 // bit i is set if pixel i is not background
}

// gather lists the tile's runs that hold a surface, square by square along a Z curve, so that each
// quarter of the list is about a quarter of the tile.
func (t *tileShader) gather(receiver *gbuffer.Layer, corner image.Point) []kernel.Points {
	evenBits := func(i int) int { return i&1 | i>>1&2 | i>>2&4 | i>>3&8 }
	w, h := receiver.Depth.W, receiver.Depth.H
	tile := image.Rectangle{corner, corner.Add(image.Pt(occluderTile, occluderTile))}.Intersect(receiver.Depth.Bounds())
	t.count = 0
	t.preload(tile, receiver.Depth, receiver.Normal[0], receiver.Normal[1], receiver.Normal[2])
	for square := range tileVectors / kernel.BlockPoints {
		left, top := corner.X+evenBits(square)*kernel.BlockPoints, corner.Y+evenBits(square>>1)*kernel.BlockPoints
		for y := top; y < min(top+kernel.BlockPoints, h) && left < w; y++ {
			t.gatherRun(receiver, left, y, min(kernel.BlockPoints, w-left))
		}
	}
	return t.points[:t.count]
}

// preload reads one value of each cache line. Here the misses overlap; along the Z curve each would stall.
func (t *tileShader) preload(tile image.Rectangle, planes ...*gbuffer.Plane) {
	const lineValues = 16
	var sum uint32
	for _, plane := range planes {
		for y := tile.Min.Y; y < tile.Max.Y; y++ {
			row := plane.Row(y)[tile.Min.X:tile.Max.X]
			for x := 0; x < len(row); x += lineValues {
				sum += math.Float32bits(row[x])
			}
		}
	}
	t.preloaded = sum
}

func (t *tileShader) gatherRun(receiver *gbuffer.Layer, x, y, length int) {
	run, b := pixelRun{first: y*receiver.Depth.W + x}, &t.points[t.count]
	for i, depth := range receiver.Depth.Pix[run.first:][:length] {
		if depth > 0 {
			run.surfaces |= 1 << (i % kernel.BlockPoints)
		}
	}
	planes := [4]*gbuffer.Plane{receiver.Depth, receiver.Normal[0], receiver.Normal[1], receiver.Normal[2]}
	switch run.surfaces {
	case 0:
		return
	case math.MaxUint8:
		for i, lanes := range [4]*[kernel.BlockPoints]float32{&b.P[2], &b.N[0], &b.N[1], &b.N[2]} {
			values := [kernel.BlockPoints]float32(planes[i].Pix[run.first:])
			*lanes = values
		}
		left, top := float32(x), float32(y)
		b.P[0] = [kernel.BlockPoints]float32{left, left + 1, left + 2, left + 3, left + 4, left + 5, left + 6, left + 7}
		b.P[1] = [kernel.BlockPoints]float32{top, top, top, top, top, top, top, top}
	default: // the other lanes repeat a surface, which leaves the bounds of the points as they are
		for lane := range kernel.BlockPoints {
			i := lane
			if run.surfaces>>lane&1 == 0 {
				i = bits.TrailingZeros8(run.surfaces)
			}
			b.P[0][lane], b.P[1][lane], b.P[2][lane] = float32(x+i), float32(y), planes[0].Pix[run.first+i]
			for axis := range b.N {
				b.N[axis][lane] = planes[1+axis].Pix[run.first+i]
			}
		}
	}
	t.runs[t.count] = run
	t.count++
}

func (t *tileShader) multiply(mask *gbuffer.Plane, strength float32) {
	for j, run := range t.runs[:t.count] {
		opens, pixels := &t.points[j].Open, mask.Pix[run.first:]
		if !t.affected || !t.lit {
			for _, open := range opens {
				t.affected, t.lit = t.affected || open < 1-noticeable, t.lit || open > noticeable
			}
		}
		for left := run.surfaces; left != 0; left &= left - 1 {
			i := bits.TrailingZeros8(left) % kernel.BlockPoints
			if open := 1 - strength*(1-opens[i]); open > 0 {
				pixels[i] *= open
			} else {
				pixels[i] = 0
			}
		}
	}
}

func (m *method) warnings(workers []*tileShader) []string {
	var affected, lit bool
	for _, t := range workers {
		affected, lit = affected || t.affected, lit || t.lit
	}
	switch {
	case lit && !affected:
		return []string{"no occluder affects any pixel (" + m.occluders.String() + "); check the space and units of --occluders; " + m.SpaceOfGeometry()}
	case affected && !lit:
		return []string{"the occluders cover every pixel; spheres and boxes are solid, so build a room from one shape for each wall; " + m.SpaceOfGeometry()}
	}
	return nil
}
