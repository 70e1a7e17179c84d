package ssao_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/ssao"
)

// Load two passes, compute the mask and save it. The camera and the conventions come from the files.
func Example() {
	ctx := context.Background()
	g, report, err := gbuffer.Load(ctx, gbuffer.Source{Depth: "../testdata/depth.exr", Normal: "../testdata/normal.exr"})
	if err != nil {
		log.Fatal(err)
	}
	result, err := ssao.Compute(ctx, g, ssao.DefaultOptions())
	if err != nil {
		log.Fatal(err)
	}
	err = gbuffer.Save(ctx, filepath.Join(os.TempDir(), "ssao-example.png"), g.MaskOutput(), result.Mask)
	fmt.Println(report.Depth.Type, "depth,", report.Camera.Projection, "camera, error:", err)
	// Output: planar depth, perspective camera, error: <nil>
}

// Passes that are already in memory go through the same calibration as files.
func Example_planes() {
	ctx := context.Background()
	depth := gbuffer.NewPlane(64, 48)
	for y := range depth.H {
		for x := range depth.W {
			depth.Row(y)[x] = min(8, 60/max(float32(y)-23.5, 0)) // a floor that meets a wall
		}
	}
	g, _, err := gbuffer.LoadPlanes(ctx, gbuffer.Planes{Depth: depth}, gbuffer.Source{FOV: 60})
	if err != nil {
		log.Fatal(err)
	}
	options := ssao.DefaultOptions()
	options.Radius = 2
	result, err := ssao.Compute(ctx, g, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("the corner is darker than the wall:", result.Mask.Row(30)[32] < result.Mask.Row(5)[32])
	// Output: the corner is darker than the wall: true
}
