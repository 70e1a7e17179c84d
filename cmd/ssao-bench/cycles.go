package main

import (
	"context"
	_ "embed"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

//go:embed cycles.py
var cyclesScript []byte

var cyclesSamples = []int{1, 4, 16}

// rivalRender is one render of ambient occlusion by a ray tracer.
type rivalRender struct {
	Samples int     `json:"samples"`
	Seconds float64 `json:"seconds"`
	RMSE    float64 `json:"rmse"`
}

// cyclesJob is what cycles.py reads.
type cyclesJob struct {
	Width   int          `json:"width"`
	Height  int          `json:"height"`
	Focal   float64      `json:"focal"` // in pixels
	Pose    *camera.Mat4 `json:"pose"`
	Radius  float64      `json:"radius"`
	Samples []int        `json:"samples"`
}

// timeCycles has Blender render a generated scene at a few sample counts.
func (s *suite) timeCycles(ctx context.Context, frame *subject) (version string, renders []rivalRender, err error) {
	if err := rivalCanRun(frame, s.blender); err != nil {
		return "", nil, err
	}
	program, err := exec.LookPath(s.blender)
	if err != nil {
		return "", nil, fmt.Errorf("%s was not found; install Blender, or name it with --blender", s.blender)
	}
	if err := exportScene(s.dir, frame); err != nil {
		return "", nil, err
	}
	blender := exec.CommandContext(ctx, program, "--background", "--factory-startup", "--threads", fmt.Sprint(s.threads),
		"--python-exit-code", "1", "--python", filepath.Join(s.dir, "cycles.py"))
	if output, err := blender.CombinedOutput(); err != nil {
		return "", nil, fmt.Errorf("%s failed (%w): %s", s.blender, err, lastError(string(output)))
	}
	return readRenders(ctx, s.dir, frame)
}

func rivalCanRun(frame *subject, program string) error {
	switch {
	case frame.scene == nil:
		return errors.New("passes do not hold the scene that it would need")
	case program == "":
		return errors.New("it was left out")
	}
	return nil
}

func lastError(output string) (found string) {
	for line := range strings.Lines(output) {
		if strings.Contains(line, "Error") && !strings.Contains(line, "script failed") {
			found = strings.TrimSpace(line)
		}
	}
	return found
}

func exportScene(dir string, frame *subject) error {
	lens := frame.scene.View.Camera(frame.size.X, frame.size.Y)
	settings, err := json.Marshal(cyclesJob{frame.size.X, frame.size.Y, lens.FX, lens.WorldFromView, frame.radius, cyclesSamples})
	if err != nil {
		return err
	}
	var points, normals []byte
	for _, triangle := range frame.scene.Triangles() {
		corners := triangle.P
		flat := corners[1].Sub(corners[0]).Cross(corners[2].Sub(corners[0])).Unit()
		for c, n := range triangle.N {
			if n == (raytrace.Vec{}) {
				n = flat
			}
			points, normals = appendVector(points, corners[c]), appendVector(normals, n.Scale(math.Copysign(1, n.Dot(flat))))
		}
	}
	for name, data := range map[string][]byte{"cycles.py": cyclesScript, "job.json": settings, "points": points, "normals": normals} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			return err
		}
	}
	return nil
}

func appendVector(data []byte, v raytrace.Vec) []byte {
	for _, x := range v {
		data = binary.NativeEndian.AppendUint32(data, math.Float32bits(float32(x)))
	}
	return data
}

func readRenders(ctx context.Context, dir string, frame *subject) (version string, renders []rivalRender, err error) {
	var result struct {
		Version string
		Renders []rivalRender
	}
	data, err := os.ReadFile(filepath.Join(dir, "renders.json"))
	if err == nil {
		err = json.Unmarshal(data, &result)
	}
	if err != nil {
		return "", nil, fmt.Errorf("it left no timings: %w", err)
	}
	for i, render := range result.Renders {
		mask, err := readMask(ctx, filepath.Join(dir, fmt.Sprintf("cycles-%d.exr", render.Samples)), "", frame.size)
		if err != nil {
			return "", nil, err
		}
		result.Renders[i].RMSE = frame.truth.rmse(mask)
	}
	return result.Version, result.Renders, nil
}

// secondsToReach is the time for a given error. Between and beyond the renders, error is a power of the
// sample count and time is linear in it; no render has less than one sample. It is 0 if error does not fall.
func secondsToReach(renders []rivalRender, rmse float64) float64 {
	next := 1
	for next < len(renders)-1 && renders[next].RMSE > rmse {
		next++
	}
	a, b := renders[next-1], renders[next]
	if !(b.RMSE < a.RMSE && rmse > 0) {
		return 0
	}
	few, many := float64(a.Samples), float64(b.Samples)
	samples := max(few*math.Pow(many/few, math.Log(rmse/a.RMSE)/math.Log(b.RMSE/a.RMSE)), 1)
	return max(a.Seconds+(b.Seconds-a.Seconds)*(samples-few)/(many-few), 0)
}
