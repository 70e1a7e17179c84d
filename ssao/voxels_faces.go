package ssao

import (
	"math"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/simd"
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
	simd.Rays
	size [3]float32
	step gbuffer.DepthStep
}

func (s *scene) newGridView() (*gridView, error) {
	rays, err := s.rays(s.VoxelOrigin, 1/s.VoxelSize)
	size := s.Voxels.Size()
	return &gridView{s.Voxels, rays, [3]float32{float32(size[0]), float32(size[1]), float32(size[2])}, s.g.DepthStep}, err
}

// placedFace is a face that a pixel was found on.
type placedFace struct {
	voxel.Face
	key     uint64 // 0 for none
	exposed bool   // its cell is solid and the one in front empty
	plane   float32
}

// faceFinder finds the face under each pixel. What it remembers saves time and never changes the answer.
type faceFinder struct {
	*gridView
	rowStart, rowAlong [3]float32
	last               *placedFace
	cache              [1 << faceCacheBits]placedFace
	counts             pixelCounts
}

const faceCacheBits = 11

func (f *faceFinder) startRow(y int) {
	for axis := range 3 {
		f.rowStart[axis] = f.Start[axis][0] + f.Start[axis][2]*float32(y)
		f.rowAlong[axis] = f.Along[axis][0] + f.Along[axis][2]*float32(y)
	}
}

// sight is a pixel's point, with the ray along which it may be out by as much as step.
type sight struct {
	point, along [3]float32
	step         float32
}

// find says where a pixel lies. On a face or the ground, it sets last and returns the coordinates there.
func (f *faceFinder) find(x, depth, nx, ny, nz float32) (kind int, u, v float32) {
	var at sight
	at.step = f.step.Constant + depth*(f.step.Linear+depth*f.step.Quadratic)
	axis, alignment := 0, float32(0)
	for i := range 3 {
		along := f.rowAlong[i] + f.Along[i][1]*x
		p := f.rowStart[i] + f.Start[i][1]*x + along*depth
		if !(p > -1.5 && p < f.size[i]+1.5) {
			return outside, 0, 0
		}
		at.point[i], at.along[i] = p, along
		if n := abs32(f.Turn[i][0]*nx + f.Turn[i][1]*ny + f.Turn[i][2]*nz); n > alignment {
			axis, alignment = i, n
		}
	}
	u, v, near := f.land(&at, axis, 0, 0, 0)
	if near && f.last.exposed {
		return onFace, u, v
	}
	return f.search(&at, axis, alignment > squarely)
}

// search looks further for a pixel that is not plainly on a face: one at a face's very border, or whose
// depth is coarse, or whose normal is a blend of two faces'.
func (f *faceFinder) search(at *sight, axis int, square bool) (kind int, u, v float32) {
	if u, v, ok := f.nearby(at, axis); ok {
		return onFace, u, v
	}
	if u, v, near := f.land(at, axis, 0, 0, 0); near && square && axis == 2 && f.last.plane == 0 && at.along[2] < 0 {
		return onGround, u, v
	}
	for _, other := range [2]int{(axis + 1) % 3, (axis + 2) % 3} {
		if u, v, ok := f.nearby(at, other); ok {
			return onFace, u, v
		}
	}
	for i, p := range at.point {
		if p < -faceSlack || p > f.size[i]+faceSlack {
			return outside, 0, 0
		}
	}
	return stray, 0, 0
}

// nearby tries the faces across axis that are within a pixel's error of it.
func (f *faceFinder) nearby(at *sight, axis int) (u, v float32, ok bool) {
	const d = faceSlack
	for _, planes := range [3]float32{0, -1, 1} {
		for _, nudge := range [5][2]float32{{0, 0}, {-d, -d}, {d, -d}, {-d, d}, {d, d}} {
			u, v, near := f.land(at, axis, planes, nudge[0], nudge[1])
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

// land slides a pixel along its ray onto the nearest grid plane across axis, or one so many planes on,
// which undoes the rounding of its depth. It sets last to the face there, or a nudge away.
func (f *faceFinder) land(at *sight, axis int, planes, nudgeU, nudgeV float32) (u, v float32, near bool) {
	plane := floor32(at.point[axis]+0.5) + planes
	rise, along := plane-at.point[axis], at.along[axis]
	reach := at.step * abs32(along)
	if abs32(rise) > faceSlack+reach {
		return 0, 0, false
	}
	uAxis, vAxis := (axis+1)%3, (axis+2)%3
	u, v = at.point[uAxis], at.point[vAxis]
	if abs32(rise) < reach {
		slide := rise / along
		u, v = u+slide*at.along[uAxis], v+slide*at.along[vAxis]
	}
	lowU, lowV := floor32(u+nudgeU), floor32(v+nudgeV)
	direction := voxel.Direction(2 * axis)
	if along > 0 {
		direction++
	}
	f.recall(direction, int(plane), int(lowU), int(lowV))
	return u - lowU, v - lowV, true
}

func (f *faceFinder) recall(direction voxel.Direction, plane, u, v int) {
	key := 1<<63 | uint64(direction)<<48 | uint64(uint16(plane))<<32 | uint64(uint16(u))<<16 | uint64(uint16(v))
	const golden = 0x9e3779b97f4a7c15
	f.last = &f.cache[key*golden>>(64-faceCacheBits)]
	if f.last.key == key {
		return
	}
	axis, backwards := int(direction/2), int(direction%2)
	var cell voxel.Cell
	cell[axis], cell[(axis+1)%3], cell[(axis+2)%3] = plane-1+backwards, u, v
	front := cell
	front[axis] = plane - backwards
	*f.last = placedFace{Face: f.Face(cell, direction), key: key, exposed: f.Solid(cell) && !f.Solid(front), plane: float32(plane)}
}

func abs32(x float32) float32   { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }
func floor32(x float32) float32 { return float32(math.Floor(float64(x))) }
