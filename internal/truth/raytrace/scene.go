// Package raytrace renders small scenes to G-buffers and traces their true occlusion, for tests, the
// demo and the benchmark. World space has z up.
//
//	s := &Scene{View: View{Eye: Vec{0, -5, 2}, FOV: 50}, Radius: 1}
//	s.Floor(0).Wall(Vec{0, 2, 0}, Vec{0, -1, 0}).Sphere(Vec{0, 0, 1}, 1)
//	g, err := s.Render(ctx, 160, 90, 0)
//	truth, err := s.Occlusion(ctx, g, s.Radius, 64, 0)
package raytrace

import (
	"math"
	"sync"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/geom"
)

// Vec is a point, a direction or a linear colour.
type Vec = camera.Vec3

// Scene is some objects and a view of them. The zero value is empty. Once built, it may be rendered
// from several goroutines.
type Scene struct {
	Name string
	View View
	// Radius is an occlusion distance that suits the scene.
	Radius float64
	// BackDepth makes Render fill the G-buffer's Back plane.
	BackDepth bool

	paint   *Vec
	objects []object
	shapes  []shape
	normals [][3]geom.Vec32 // at each shape's corners; zero where it is flat

	mu   sync.Mutex
	tree *bvh // nil until the first render, and after every change
}

type object struct {
	color Vec
	sheet bool
}

// shape is the triangle a, b, c or, if radius is above 0, the sphere round a.
type shape struct {
	a, b, c geom.Vec32
	radius  float32
	object  int32
	index   int32 // in Scene.shapes and Scene.normals, which the tree's copy does not follow
}

// planeReach is how far floors and walls run from their middle.
const planeReach = 1000

// Paint sets the colour of the objects that are added next.
func (s *Scene) Paint(color Vec) *Scene {
	s.paint = &color
	return s
}

// Solid adds closed meshes. An open one is the top of a solid without end, such as the ground.
func (s *Scene) Solid(meshes ...Mesh) *Scene { return s.addMeshes(meshes, false) }

// Sheet adds surfaces that have no thickness.
func (s *Scene) Sheet(meshes ...Mesh) *Scene { return s.addMeshes(meshes, true) }

// Sphere adds an exact sphere.
func (s *Scene) Sphere(center Vec, radius float64) *Scene {
	s.addShape(shape{a: geom.From[float32](center), radius: float32(radius), object: s.addObject(false)}, [3]geom.Vec32{})
	return s
}

// Box adds a box that lies along the axes.
func (s *Scene) Box(center, size Vec) *Scene { return s.Solid(Cuboid(size).Move(center)) }

// Floor adds level ground at height z, reaching 1000 units each way.
func (s *Scene) Floor(z float64) *Scene { return s.Wall(Vec{0, 0, z}, Vec{0, 0, 1}) }

// Wall adds the plane through a point, reaching 1000 units each way, with solid behind it.
func (s *Scene) Wall(point, normal Vec) *Scene {
	u, v := Tangents(normal.Unit())
	u, v = u.Scale(planeReach), v.Scale(planeReach)
	return s.Solid(Polygon(point.Add(u).Add(v), point.Sub(u).Add(v), point.Sub(u).Sub(v), point.Add(u).Sub(v)))
}

// Triangles returns the whole scene, with its spheres finely cut, for another renderer to read.
func (s *Scene) Triangles() Mesh {
	ball := Globe(96, func(Vec) float64 { return 1 }).Smooth()
	var all Mesh
	for i, sh := range s.shapes {
		if r := float64(sh.radius); r > 0 {
			all = append(all, ball.Transform(Translation(sh.a.Vec3()).Mul(Scaling(Vec{r, r, r})))...)
			continue
		}
		n := s.normals[i]
		all = append(all, Triangle{[3]Vec{sh.a.Vec3(), sh.b.Vec3(), sh.c.Vec3()}, [3]Vec{n[0].Vec3(), n[1].Vec3(), n[2].Vec3()}})
	}
	return all
}

func (s *Scene) addMeshes(meshes []Mesh, sheet bool) *Scene {
	for _, mesh := range meshes {
		id := s.addObject(sheet)
		for _, t := range mesh {
			s.addShape(shape{a: geom.From[float32](t.P[0]), b: geom.From[float32](t.P[1]), c: geom.From[float32](t.P[2]), object: id},
				[3]geom.Vec32{geom.From[float32](t.N[0]), geom.From[float32](t.N[1]), geom.From[float32](t.N[2])})
		}
	}
	return s
}

func (s *Scene) addObject(sheet bool) int32 {
	color := Vec{0.8, 0.8, 0.8}
	if s.paint != nil {
		color = *s.paint
	}
	s.objects = append(s.objects, object{color, sheet})
	return int32(len(s.objects) - 1)
}

func (s *Scene) addShape(sh shape, normals [3]geom.Vec32) {
	sh.index = int32(len(s.shapes))
	s.shapes, s.normals, s.tree = append(s.shapes, sh), append(s.normals, normals), nil
}

func (s *Scene) built() *bvh {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.tree == nil {
		s.tree = newBVH(s.shapes)
	}
	return s.tree
}

// Tangents completes the unit vector n to a right-handed frame u, v, n.
func Tangents(n Vec) (u, v Vec) {
	across := Vec{0, 0, 1}
	if math.Abs(n[2]) > 0.9 {
		across = Vec{0, 1, 0}
	}
	u = across.Cross(n).Unit()
	return u, n.Cross(u)
}
