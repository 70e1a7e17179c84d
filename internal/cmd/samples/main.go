// Command samples writes the passes in testdata. Like most renders, they have world-space normals and
// no camera, so the bare command has to work both out.
package main

import (
	"context"
	"errors"
	"log"
	"os"
	"path/filepath"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/raytrace"
)

//go:generate go run . ../../../testdata

const width, height = 640, 360

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: samples DIR")
	}
	if err := write(context.Background(), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func write(ctx context.Context, dir string) error {
	g, err := raytrace.StillLife().Render(ctx, width, height, 0)
	if err != nil {
		return err
	}
	// Dropping the last bits, which are noise to the compressor, halves the file.
	for i, z := range g.Depth.Pix {
		g.Depth.Pix[i] = float32(int(z*4096+0.5)) / 4096
	}
	return errors.Join(
		gbuffer.Save(ctx, filepath.Join(dir, "depth.exr"), gbuffer.Output{Names: []string{"Z"}, BitDepth: 32}, g.Depth),
		gbuffer.Save(ctx, filepath.Join(dir, "normal.exr"), gbuffer.Output{}, raytrace.WorldNormals(g)...),
	)
}
