package ssao_test

import (
	"math"
	"slices"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/method/shapes/shapetest"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/ssao"
	"github.com/ssao/ssao/ssao/voxel"
)

func voxelOptions(grid *voxel.Grid) ssao.Options {
	o := ssao.DefaultOptions()
	o.Method, o.Voxels = ssao.Voxel, grid
	return o
}

// terrain is rough hills, with loose cells above them.
func terrain(t testing.TB, side int, seed uint64) *voxel.Grid {
	t.Helper()
	grid, err := voxel.NewGrid(voxel.Cell{side, side, 12})
	if err != nil {
		t.Fatal(err)
	}
	random := shapetest.New(seed)
	for i := range side * side {
		x, y := i%side, i/side
		for z := range int(4 + 3*math.Sin(float64(x)/5)*math.Cos(float64(y)/7) + random.Between(0, 1.3)) {
			grid.Set(voxel.Cell{x, y, z}, true)
		}
		grid.Set(voxel.Cell{x, y, 7 + random.IntN(5)}, random.IntN(8) == 0)
	}
	return grid
}

// voxelSet is the grid's model, seen from a direction.
func voxelSet(o ssao.Options, azimuth, elevation, distance float64) *raytrace.Scene {
	place := func(c voxel.Cell, share, offset float64) camera.Vec3 {
		return camera.Vec3{float64(c[0])*share + offset, float64(c[1])*share + offset, float64(c[2])*share + offset}.Scale(o.VoxelSize).Add(o.VoxelOrigin)
	}
	middle := place(o.Voxels.Size(), 0.5, 0)
	set := &raytrace.Scene{View: raytrace.View{Eye: raytrace.Orbit(middle, distance*o.VoxelSize, azimuth, elevation), Target: middle}}
	for c := range o.Voxels.Cells() {
		set.Box(place(c, 1, 0.5), camera.Vec3{1, 1, 1}.Scale(o.VoxelSize))
	}
	return set
}

// faceByFace shades each pixel with the one-point functions, and notes which way the faces look.
func faceByFace(g *gbuffer.GBuffer, o ssao.Options, seen map[voxel.Direction]bool) (mask, edges []float32) {
	mask, edges = slices.Repeat([]float32{1}, len(g.Depth.Pix)), make([]float32, len(g.Depth.Pix))
	eachSurface(g, func(i int, p, n camera.Vec3) {
		inside := p.Sub(o.VoxelOrigin).Scale(1 / o.VoxelSize).Sub(n.Scale(0.5))
		axis := slices.IndexFunc(n[:], func(c float64) bool { return math.Abs(c) > 0.9 })
		direction := voxel.Direction(2 * axis)
		if n[axis] < 0 {
			direction++
		}
		seen[direction] = true
		var cell voxel.Cell
		for c := range cell {
			cell[c] = int(math.Floor(inside[c]))
			inside[c] -= float64(cell[c])
		}
		face, u, v := o.Voxels.Face(cell, direction), float32(inside[(axis+1)%3]), float32(inside[(axis+2)%3])
		mask[i], edges[i] = float32(math.Exp2(-o.Strength*float64(face.Occlusion(u, v)))), face.Edge(u, v)
	})
	return mask, edges
}

func TestVoxelsMatchTheOnePointFunctions(t *testing.T) {
	o := voxelOptions(terrain(t, 12, 1))
	o.VoxelSize, o.VoxelOrigin, o.Strength, o.Edges = 0.25, camera.Vec3{-7, 3, 20}, 1.5, true
	seen := map[voxel.Direction]bool{}
	for _, view := range [][3]float64{{31, 27, 0}, {203, -24, 0}, {117, 41, 5}} {
		set := voxelSet(o, view[0], view[1], 24)
		set.View.OrthoWidth = view[2]
		set.View.ShiftX = 0.0013 // no pixel is then exactly on the border of two faces
		g := renderSet(t, set, 121, 90)
		mask, edges := faceByFace(g, o, seen)
		// Half-float depth is out by a sixtieth of a cell here, which would show in the edges if it were not undone.
		for _, stored := range []string{"floats", "halves"} {
			got := shadeWith(t, g, o)
			checkWarning(t, got, "")
			if maskGap, edgeGap := largestGap(got.Mask.Pix, mask), largestGap(got.Edges.Pix, edges); !(maskGap < 0.001 && edgeGap < 0.01) {
				t.Errorf("view %v in %s: the mask is out by %g and the edges by %g", view, stored, maskGap, edgeGap)
			}
			storeAsHalves(g)
		}
		checkSameForAnyThreads(t, g, o)
	}
	if len(seen) != 6 {
		t.Errorf("only faces %v were seen", seen)
	}
}

func TestVoxelsFindFacesWithoutTrueNormals(t *testing.T) {
	o := voxelOptions(terrain(t, 12, 2))
	g := renderSet(t, voxelSet(o, 31, 27, 24), 120, 90)
	want := shadeWith(t, g, o).Mask.Pix
	for i := range want {
		g.Normal[0].Pix[i], g.Normal[1].Pix[i], g.Normal[2].Pix[i] = 0, 0, 1
	}
	got, off := shadeWith(t, g, o), 0
	checkWarning(t, got, "")
	for i := range want {
		if math.Abs(float64(got.Mask.Pix[i]-want[i])) > 0.1 {
			off++
		}
	}
	if off > len(want)/100 {
		t.Errorf("%d of %d pixels are out", off, len(want))
	}
}

func TestVoxelsShadeTheGroundTheyStandOn(t *testing.T) {
	o := voxelOptions(terrain(t, 6, 3))
	o.Edges = true
	g := renderSet(t, voxelSet(o, 20, 40, 20).Floor(0), 120, 90)
	got, shaded := shadeWith(t, g, o), 0
	checkWarning(t, got, "")
	eachSurface(g, func(i int, p, _ camera.Vec3) {
		if math.Abs(p[2]) > 1e-4 || p[0] < 0 || p[0] > 6 || p[1] > 0 {
			return
		}
		want := math.Exp2(-max(1+p[1], 0))
		if want < 1 {
			shaded++
		}
		if math.Abs(float64(got.Mask.Pix[i])-want) > 0.001 || got.Edges.Pix[i] != 0 {
			t.Fatalf("the ground at %v has mask %g and edge %g, want %g and 0", p, got.Mask.Pix[i], got.Edges.Pix[i], want)
		}
	})
	if shaded == 0 {
		t.Error("no ground beside the model was seen")
	}
}

func TestEdgesGoWithAnyMethod(t *testing.T) {
	o := voxelOptions(terrain(t, 6, 4))
	o.Edges = true
	g := renderSet(t, voxelSet(o, 20, 40, 20), 60, 45)
	edges := shadeWith(t, g, o).Edges.Pix
	o.Method = ssao.Cone
	got := shadeWith(t, g, o)
	if !slices.Equal(got.Edges.Pix, edges) || !slices.Equal(got.Mask.Pix, shadeWith(t, g, ssao.DefaultOptions()).Mask.Pix) {
		t.Error("the edges and the cone method's mask changed each other")
	}
}

func TestVoxelWarnings(t *testing.T) {
	right := voxelOptions(terrain(t, 12, 5))
	g := renderSet(t, voxelSet(right, 31, 27, 24), 80, 60)
	for _, change := range []func(*ssao.Options){
		func(o *ssao.Options) { o.VoxelSize = 0.1 },
		func(o *ssao.Options) { o.VoxelSize = 10 },
		func(o *ssao.Options) { o.VoxelOrigin = camera.Vec3{0.5, 0.5, 0} },
		func(o *ssao.Options) { o.VoxelOrigin = camera.Vec3{-6, -6, 0} },
		func(o *ssao.Options) { o.VoxelOrigin = camera.Vec3{100, 0, 0} },
	} {
		o := right
		change(&o)
		checkWarning(t, shadeWith(t, g, o), "does not lie on the voxel grid's faces")
	}
}

func BenchmarkVoxels(b *testing.B) {
	for _, c := range []struct {
		name string
		side int
	}{{"32_cells_wide", 32}, {"256_cells_wide", 256}} {
		b.Run(c.name, func(b *testing.B) {
			o := voxelOptions(terrain(b, c.side, 1))
			withEdges := o
			withEdges.Edges = true
			g := renderSet(b, voxelSet(o, 25, 50, float64(c.side)), 1920, 1080)
			benchmarkBesideCone(b, g, []string{"voxel", "voxel_and_edges"}, o, withEdges)
		})
	}
}
