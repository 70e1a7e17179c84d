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
	err = gbuffer.Save(ctx, filepath.Join(os.TempDir(), "ssao-example.png"), gbuffer.Output{Window: g.Window}, result.Mask)
	fmt.Println(report.Depth.Type, "depth,", report.Camera.Projection, "camera, error:", err)
	// Output: planar depth, perspective camera, error: <nil>
}
