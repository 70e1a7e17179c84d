package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ssao/ssao/gbuffer"
)

//go:embed embree/occlusion.c
var embreeSource []byte

var embreeSamples = []int{1, 2, 4, 8, 16}

// embreeRun is Embree tracing occlusion rays from the frame's surfaces.
type embreeRun struct {
	Version      string        `json:"version"`
	Triangles    int           `json:"triangles"`
	BuildSeconds float64       `json:"build_seconds"` // of its tree, which no render's time includes
	Raw          []rivalRender `json:"raw"`
	Filtered     []rivalRender `json:"filtered"`
}

// secondsToReach is the time of whichever is quicker, with the filter or without.
func (e *embreeRun) secondsToReach(rmse float64) float64 {
	times := []float64{secondsToReach(e.Raw, rmse), secondsToReach(e.Filtered, rmse)}
	if slices.Contains(times, 0) {
		return slices.Max(times)
	}
	return slices.Min(times)
}

// timeEmbree compiles a small program against Embree, and runs it on a generated scene.
func (s *suite) timeEmbree(ctx context.Context, frame *subject) (*embreeRun, error) {
	if err := rivalCanRun(frame, s.compiler); err != nil {
		return nil, err
	}
	program, err := s.compileEmbree(ctx)
	if err == nil {
		err = exportScene(s.dir, frame)
	}
	if err != nil {
		return nil, err
	}
	lens := frame.scene.View.Camera(frame.size.X, frame.size.Y)
	pose := lens.WorldFromView
	numbers := fmt.Sprintln(frame.size.X, frame.size.Y, lens.FX, frame.radius, s.threads, pose[:3], embreeSamples)
	var complaint strings.Builder
	tracer := exec.CommandContext(ctx, program, strings.FieldsFunc(numbers, func(r rune) bool { return strings.ContainsRune("[] \n", r) })...)
	tracer.Dir, tracer.Stderr = s.dir, &complaint
	output, err := tracer.Output()
	if err != nil {
		return nil, fmt.Errorf("it failed (%w): %s", err, lastError(complaint.String()))
	}
	return readEmbree(bytes.NewReader(output), s.dir, frame)
}

func (s *suite) compileEmbree(ctx context.Context) (program string, err error) {
	if _, err := exec.LookPath(s.compiler); err != nil {
		return "", fmt.Errorf("%s was not found; install a C compiler, or name it with --cc", s.compiler)
	}
	program = filepath.Join(s.dir, "embree.exe") // Windows needs the ending
	for _, library := range []string{"-lembree4", "-lembree3"} {
		compiler := exec.CommandContext(ctx, s.compiler, "-O3", "-x", "c", "-", "-o", program, "-pthread", library, "-lm")
		if compiler.Stdin = bytes.NewReader(embreeSource); compiler.Run() == nil {
			return program, nil
		}
	}
	return "", errors.New("no program could be built against it; install libembree-dev")
}

func readEmbree(output *bytes.Reader, dir string, frame *subject) (*embreeRun, error) {
	e, mask := &embreeRun{}, gbuffer.NewPlane(frame.size.X, frame.size.Y)
	if _, err := fmt.Fscan(output, &e.Version, &e.Triangles, &e.BuildSeconds); err != nil {
		return nil, fmt.Errorf("it left no timings: %w", err)
	}
	for _, samples := range embreeSamples {
		for i, renders := range []*[]rivalRender{&e.Raw, &e.Filtered} {
			render := rivalRender{Samples: samples}
			data, err := os.ReadFile(filepath.Join(dir, fmt.Sprintf("embree-%s-%d", []string{"raw", "filtered"}[i], samples)))
			if err == nil {
				_, err = binary.Decode(data, binary.NativeEndian, mask.Pix)
			}
			if err == nil {
				_, err = fmt.Fscan(output, &render.Seconds)
			}
			if err != nil {
				return nil, fmt.Errorf("it left no mask or no time: %w", err)
			}
			render.RMSE = frame.truth.rmse(mask)
			*renders = append(*renders, render)
		}
	}
	return e, nil
}
