package analytic_test

import (
	"fmt"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/ssao/analytic"
)

func ExampleSphere_Occlusion() {
	floor, up := camera.Vec3{0, 0, 0}, camera.Vec3{0, 0, 1}
	ball := analytic.Sphere{Center: camera.Vec3{0, 0, 2}, Radius: 1}
	behind := analytic.Sphere{Center: camera.Vec3{0, 0, 6}, Radius: 1.4}
	fmt.Println(ball.Occlusion(floor, up), ball.Hides(behind, floor))
	// Output: 0.25 true
}
