// Command samples writes the passes in testdata. Like most renders, they have world-space normals and
// no camera, so the bare command has to work both out.
package main

import (
	"context"
	"errors"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
)

//go:generate go run . ../../../testdata

const (
	width, height = 480, 270
	// Steps to a unit. Finer bits would be noise to the compressor, and double the files.
	depthSteps, normalSteps = 2048, 512
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: samples DIR")
	}
	if err := write(context.Background(), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func write(ctx context.Context, dir string) error {
	g, err := scenes.StillLife().Render(ctx, width, height, 0)
	if err != nil {
		return err
	}
	normals := raytrace.WorldNormals(g)
	round(depthSteps, g.Depth)
	round(normalSteps, normals...)
	return errors.Join(
		gbuffer.Save(ctx, filepath.Join(dir, "depth.exr"), gbuffer.Output{Names: []string{"Z"}, BitDepth: 32}, g.Depth),
		gbuffer.Save(ctx, filepath.Join(dir, "normal.exr"), gbuffer.Output{}, normals...),
	)
}

func round(steps float64, planes ...*gbuffer.Plane) {
	for _, plane := range planes {
		for i, v := range plane.Pix {
			plane.Pix[i] = float32(int(math.Round(float64(v)*steps))) / float32(steps)
		}
	}
}
