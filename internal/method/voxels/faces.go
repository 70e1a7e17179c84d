package voxels

import (
	"math"

	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/ssao/voxel"
)

const (
	// faceSlack is how far from a face, in cells, a pixel may lie on top of its depth's own error.
	faceSlack = 0.05
	// squarely is the cosine of the angle within which a normal settles which way its face looks.
	squarely = 0.9
)

// Where a pixel lies.
const (
	onFace   = iota
	onGround // on the plane that the grid stands on
	stray    // among the cells, but on no face
	outside
)

type pixelCounts [outside + 1]int

// gridView is the camera in the grid's space, where a cell is 1 wide.
type gridView struct {
	*voxel.Grid
	kernel.Rays
	size [3]float32
	step geom.DepthStep
}

func (m *method) newGridView() (*gridView, error) {
	rays, err := m.Rays(m.Origin, 1/m.CellSize)
	size := m.Grid.Size()
	return &gridView{m.Grid, rays, [3]float32{float32(size[0]), float32(size[1]), float32(size[2])}, m.Step}, err
}

// rowRays is one coordinate of the rays of a row of pixels.
type rowRays struct{ start, startPerX, along, alongPerX float32 }

func (r *rowRays) slope(x float32) float32 { return r.along + r.alongPerX*x }

func (r *rowRays) at(x, depth float32) float32 { return r.start + r.startPerX*x + r.slope(x)*depth }

// meet reports whether a pixel is near a plane. If the plane is within a step of its depth, it returns
// the depth of the plane, which undoes the rounding.
func (r *rowRays) meet(plane, x, depth, step float32) (float32, bool) {
	rise, slope := plane-r.at(x, depth), r.slope(x)
	reach := step * slope
	if rise*rise < reach*reach {
		return depth + rise/slope, true
	}
	return depth, geom.Abs(rise) <= faceSlack+geom.Abs(reach)
}

// placedFace is a face that a pixel was found on.
type placedFace struct {
	voxel.Face
	key               uint64 // 0 for none
	plane, lowU, lowV float32
	axis              uint8
	exposed           bool // its cell is solid and the one in front empty
}

// faceFinder finds the face under each pixel. Its cache saves time and never changes the answer.
type faceFinder struct {
	*gridView
	row    [3]rowRays
	last   *placedFace
	cache  [1 << faceCacheBits]placedFace
	counts pixelCounts
}

const faceCacheBits = 12

func (f *faceFinder) startRow(y int) {
	for axis := range f.row {
		start, along := &f.Start[axis], &f.Along[axis]
		f.row[axis] = rowRays{start[0] + start[2]*float32(y), start[1], along[0] + along[2]*float32(y), along[1]}
	}
}

// find says where a pixel lies. On a face or the ground, it sets last and returns the coordinates there.
// It looks round for a pixel at a face's very border, or whose depth is coarse, or whose normal is a
// blend of two faces'.
func (f *faceFinder) find(x, depth, nx, ny, nz float32) (kind int, u, v float32) {
	axis, alignment, among := 0, float32(0), true
	for i := range f.row {
		p, reach := f.row[i].at(x, depth), 1+geom.Abs(f.step.At(depth)*f.row[i].slope(x))
		if !(p > -reach && p < f.size[i]+reach) {
			return outside, 0, 0
		}
		among = among && p > -faceSlack && p < f.size[i]+faceSlack
		if n := geom.Abs(f.Turn[i][0]*nx + f.Turn[i][1]*ny + f.Turn[i][2]*nz); n > alignment {
			axis, alignment = i, n
		}
	}
	if u, v, ok := f.nearby(x, depth, axis); ok {
		return onFace, u, v
	}
	if axis == 2 && alignment > squarely && f.row[2].slope(x) < 0 {
		if u, v, near := f.land(x, depth, 2, 0, 0, 0); near {
			return onGround, u, v
		}
	}
	for _, other := range [2]int{(axis + 1) % 3, (axis + 2) % 3} {
		if u, v, ok := f.nearby(x, depth, other); ok {
			return onFace, u, v
		}
	}
	if among {
		return stray, 0, 0
	}
	return outside, 0, 0
}

var (
	nearestPlanes = [...]float32{0, -1, 1}
	faceNudges    = [...][2]float32{{0, 0}, {-faceSlack, -faceSlack}, {faceSlack, -faceSlack}, {-faceSlack, faceSlack}, {faceSlack, faceSlack}}
)

// nearby tries the faces across axis that are within a pixel's error of it, the nearest first.
func (f *faceFinder) nearby(x, depth float32, axis int) (u, v float32, ok bool) {
	nearest := floor32(f.row[axis].at(x, depth) + 0.5)
	for _, shift := range &nearestPlanes {
		for _, nudge := range &faceNudges {
			u, v, near := f.land(x, depth, axis, nearest+shift, nudge[0], nudge[1])
			if !near {
				break
			}
			if f.last.exposed {
				return min(max(u, 0), 1), min(max(v, 0), 1), true
			}
		}
	}
	return 0, 0, false
}

// land sets last to the face where a pixel meets a plane across axis, or a nudge away from there.
func (f *faceFinder) land(x, depth float32, axis int, plane, nudgeU, nudgeV float32) (u, v float32, near bool) {
	if depth, near = f.row[axis].meet(plane, x, depth, f.step.At(depth)); !near {
		return 0, 0, false
	}
	u, v = f.row[(axis+1)%3].at(x, depth), f.row[(axis+2)%3].at(x, depth)
	direction := voxel.Direction(2 * axis)
	if f.row[axis].slope(x) > 0 {
		direction++
	}
	f.recall(direction, int32(plane), int32(floor32(u+nudgeU)), int32(floor32(v+nudgeV)))
	return u - f.last.lowU, v - f.last.lowV, true
}

func (f *faceFinder) recall(direction voxel.Direction, plane, u, v int32) {
	const bits, golden = 20, 0x9e3779b97f4a7c15
	const field = 1<<bits - 1
	key := uint64(direction+1)<<(3*bits) | uint64(plane&field)<<(2*bits) | uint64(u&field)<<bits | uint64(v&field)
	f.last = &f.cache[key*golden>>(64-faceCacheBits)]
	if f.last.key == key {
		return
	}
	axis, backwards := int(direction/2), int(direction%2)
	var cell voxel.Cell
	cell[axis], cell[(axis+1)%3], cell[(axis+2)%3] = int(plane)-1+backwards, int(u), int(v)
	front := cell
	front[axis] = int(plane) - backwards
	*f.last = placedFace{f.Face(cell, direction), key, float32(plane), float32(u), float32(v), uint8(axis), f.Solid(cell) && !f.Solid(front)}
}

func floor32(x float32) float32 { return float32(math.Floor(float64(x))) }
