// Command estimate guesses how much quicker the NEON kernels are than their Go twins, without an ARM machine.
// It records the instructions that the two really run on a frame, under qemu-aarch64, and has llvm-mca 22
// time samples of each record on its model of a Neoverse V2. That model never misses a cache or a branch.
//
// Run it at the top of the repository: go run ./internal/cmd/estimate [cone|filter|march]...
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/truth/scenes"
)

// The frame is small because the emulator writes a line for every branch. That counts against the vector
// kernels: more of its vectors straddle an edge, and more of its samples may leave the image.
const width, height = 128, 72

// A part is the kernels of some files, and the method that runs them.
type part struct {
	name, method string
	files        []string // how their names start
}

var parts = []part{
	{"cone", "cone", []string{"cone"}},
	{"filter", "cone", []string{"filter"}},
	{"march", "horizon", []string{"horizon", "march"}},
}

func main() {
	log.SetFlags(0)
	folder, err := os.MkdirTemp("", "estimate")
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(estimate(folder), os.RemoveAll(folder)); err != nil {
		log.Fatal(err)
	}
}

func estimate(folder string) error {
	path := filepath.Join(folder, "ssao")
	build := exec.Command("go", "build", "-o", path, "./cmd/ssao")
	build.Env = append(os.Environ(), "GOARCH=arm64", "GOOS=linux", "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("go build: %w\n%s", err, output)
	}
	p, err := readProgram(path)
	if err != nil {
		return err
	}
	frame, err := writeFrame(context.Background(), folder)
	if err != nil {
		return err
	}
	fmt.Println("a pixel\tinstructions\tcycles\n\tGo\tNEON\tGo\tNEON\tratio")
	for _, part := range parts {
		if len(os.Args) > 1 && !slices.Contains(os.Args[1:], part.name) {
			continue
		}
		var instructions, cycles [2]float64
		for i, kernels := range []cpu.Path{cpu.Portable, cpu.NEON} {
			r, err := p.record(part, append(frame, "--method", part.method, "--cpu", kernels.String()))
			if err != nil {
				return err
			}
			perInstruction, err := cyclesPerInstruction(r.samples)
			if err != nil {
				return err
			}
			instructions[i] = float64(r.instructions) / (width * height)
			cycles[i] = instructions[i] * perInstruction
		}
		fmt.Printf("%s\t%.0f\t%.0f\t%.1f\t%.1f\t%.3f\n", part.name, instructions[0], instructions[1], cycles[0], cycles[1], cycles[1]/cycles[0])
	}
	return nil
}

// writeFrame returns the arguments that make the command work on it.
func writeFrame(ctx context.Context, folder string) ([]string, error) {
	scene := scenes.StillLife()
	g, err := scene.Render(ctx, width, height, 0)
	if err != nil {
		return nil, err
	}
	depth, normal := filepath.Join(folder, "depth.exr"), filepath.Join(folder, "normal.exr")
	return []string{"--depth", depth, "--normal", normal, "--radius", fmt.Sprint(scene.Radius), "--threads=1", "--quiet", "-o", filepath.Join(folder, "mask.exr")},
		errors.Join(
			gbuffer.Save(ctx, depth, gbuffer.Output{Names: []string{"Z"}, BitDepth: 32}, g.Depth),
			gbuffer.Save(ctx, normal, gbuffer.Output{}, g.Normal[:]...))
}
