package surface

import (
	"context"
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/parallel"
)

// Normals says how normals are stored.
type Normals struct {
	// ViewFromStored is affine: it also undoes the encoding.
	ViewFromStored camera.Mat4
	// PerRay means that ViewFromStored leads into a frame that turns with each pixel's ray. With r the
	// unit ray, its axes are x = unit(r × (0, 1, 0)), y = x × r and z = −r.
	PerRay bool
	// AnyLength says that the normals are not unit vectors, so that a short one is no sign of filtering.
	AnyLength bool
	// Shortfall, unless nil, receives how far each normal fell short of unit length, in 255ths, or Missing.
	// Those that a filter mixed are then left for the caller to mend.
	Shortfall []uint8
}

// Missing is the shortfall of a normal that had to be rebuilt.
const Missing = 255

// A pixel filter that averages two surfaces leaves a short normal that fits neither. Black in an
// unsigned encoding gives a long one. These are the squared lengths that are taken as they stand.
const (
	shortestTrusted = 0.97 * 0.97
	longestTrusted  = 1.5 * 1.5
)

// Orient turns stored normals into unit vectors in view space. Those that are missing, or that a
// filter mixed across an edge, are rebuilt from depth.
func (m *Image) Orient(ctx context.Context, normal [3][]float32, how Normals) error {
	template := kernel.OrientNormals{Span: kernel.Span{Lens: geom.LensOf(m.Camera)}, Matrix: affine(how.ViewFromStored)}
	turned := template.Matrix
	if how.PerRay {
		template.Matrix = affine(camera.Identity())
	}
	shortest, longest := float32(shortestTrusted), float32(longestTrusted)
	if how.AnyLength {
		shortest, longest = math.SmallestNonzeroFloat32, math.MaxFloat32
	}
	kernels, slopes := make([]*kernel.OrientNormals, parallel.Workers(m.H, m.Threads)), m.Slopes()
	return m.eachRow(ctx, func(worker, y int) {
		if kernels[worker] == nil {
			kernels[worker] = new(template)
			kernels[worker].Squares = make([]float32, m.W)
		}
		k := kernels[worker]
		k.Y, k.Depth = int32(y), m.row(m.Depth, y)
		k.Normal = [3][]float32{m.row(normal[0], y), m.row(normal[1], y), m.row(normal[2], y)}
		if how.PerRay {
			fromRayFrames(&k.Span, &turned)
		}
		k.Run(cpu.Default)
		for x, square := range k.Squares {
			if square >= shortest && square <= longest {
				continue
			}
			missing := square < 0.01 || square > longest
			if how.Shortfall != nil {
				if how.Shortfall[y*m.W+x] = Missing; !missing {
					how.Shortfall[y*m.W+x] = uint8(255 * (1 - geom.Sqrt(square)))
					continue
				}
			}
			if missing || slopes.BetterThanFiltered(x, y) {
				k.Normal[0][x], k.Normal[1][x], k.Normal[2][x] = slopes.Normal(x, y)
			}
		}
	})
}

func affine(m camera.Mat4) (rows [3][4]float32) {
	for i := range rows {
		for j := range rows[i] {
			rows[i][j] = float32(m[i][j])
		}
	}
	return rows
}

// fromRayFrames carries a row of normals through m, and then out of each pixel's own frame.
func fromRayFrames(s *kernel.Span, m *[3][4]float32) {
	v := (s.Y0 + float32(s.Y)*s.DY) * s.Perspective
	for i := range s.Depth {
		var n [3]float32
		for axis, row := range m {
			n[axis] = row[0]*s.Normal[0][i] + row[1]*s.Normal[1][i] + row[2]*s.Normal[2][i] + row[3]
		}
		// The axes are (1, 0, u)·level, (−u·v, 1 + u², v)·level·along and (−u, −v, 1)·along.
		u := (s.X0 + float32(i)*s.DX) * s.Perspective
		level, along := 1/geom.Sqrt(1+u*u), 1/geom.Sqrt(1+u*u+v*v)
		x, y, z := n[0]*level, n[1]*level*along, n[2]*along
		s.Normal[0][i], s.Normal[1][i], s.Normal[2][i] = x-u*v*y-u*z, (1+u*u)*y-v*z, u*x+v*y+z
	}
}

// RestoreZ gives view-space normals that were stored without z its sign. In perspective, a surface that is
// seen from the side may face the camera and yet have a negative z; there, depth decides.
func (m *Image) RestoreZ(ctx context.Context, normal [3][]float32) error {
	lens, slopes := geom.LensOf(m.Camera), m.Slopes()
	return m.eachRow(ctx, func(_, y int) {
		v, nx, ny, nz := lens.Y0+float32(y)*lens.DY, m.row(normal[0], y), m.row(normal[1], y), m.row(normal[2], y)
		for x, z := range m.row(m.Depth, y) {
			if u := lens.X0 + float32(x)*lens.DX; z > 0 && -(nx[x]*u+ny[x]*v)*lens.Perspective > geom.Abs(nz[x]) {
				_, _, ofDepth := slopes.Normal(x, y)
				nz[x] = float32(math.Copysign(float64(nz[x]), float64(ofDepth)))
			}
		}
	})
}
