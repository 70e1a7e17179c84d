package demo

import (
	"context"
	"errors"
	"image"
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/ssao"
	"github.com/ssao/ssao/ssao/voxel"
)

var tiny = Fidelity{Size: image.Pt(48, 27), Rays: 16}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func contents(dir string) map[string]string {
	files := map[string]string{}
	for _, entry := range must(os.ReadDir(dir)) {
		files[entry.Name()] = string(must(os.ReadFile(filepath.Join(dir, entry.Name()))))
	}
	return files
}

func put(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestRunsReplaceTheirOwnFiles(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "folder")
	must(tiny.Write(t.Context(), dir, ""))
	put(t, filepath.Join(dir, "notes.txt"), []byte("mine"))
	first := contents(dir)
	must(tiny.Write(t.Context(), dir, filepath.Join(dir, modelName)))
	if contents(dir)[pictureName] == first[pictureName] {
		t.Error("a model's demo left the earlier picture")
	}
	must(tiny.Write(t.Context(), dir, ""))
	if !maps.Equal(contents(dir), first) {
		t.Error("running again does not give the first run's folder")
	}
}

func TestUsersFilesAreNeverReplaced(t *testing.T) {
	for _, c := range []struct {
		name      string
		afterDemo bool
	}{{pictureName, false}, {listName, false}, {"voxels-depth.exr", false}, {occludersName, true}} {
		dir := t.TempDir()
		if c.afterDemo {
			must(tiny.Write(t.Context(), dir, ""))
		}
		put(t, filepath.Join(dir, c.name), []byte("mine"))
		before := contents(dir)
		if _, err := tiny.Write(t.Context(), dir, ""); err == nil || !strings.Contains(err.Error(), c.name+" is in the way") {
			t.Errorf("with the user's %s, the error is %v", c.name, err)
		}
		if !maps.Equal(contents(dir), before) {
			t.Errorf("with the user's %s, the folder changed", c.name)
		}
	}
}

func TestFailureLeavesNoFolder(t *testing.T) {
	dir, empty := filepath.Join(t.TempDir(), "out"), filepath.Join(t.TempDir(), "empty.vox")
	put(t, empty, must(must(voxel.NewGrid(voxel.Cell{2, 2, 2})).MarshalBinary()))
	if _, err := tiny.Write(t.Context(), dir, empty); err == nil || !strings.Contains(err.Error(), empty) {
		t.Errorf("an empty model gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := tiny.Write(ctx, dir, ""); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled demo gives %v", err)
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("the folder was made")
	}
}

func TestOccludersDescribeTheirScene(t *testing.T) {
	shot := must(tiny.ShootShapes(t.Context()))
	o := shot.Options(ssao.None, ssao.Normal)
	o.Occluders = shot.occluders
	truth := must(shot.Scene.Occlusion(t.Context(), shot.GBuffer, math.Inf(1), 256, 0))
	if rmse := raytrace.RMSE(must(ssao.Compute(t.Context(), shot.GBuffer, o)).Mask, truth, shot.GBuffer.Depth); rmse > 0.04 {
		t.Errorf("the occluders are %g from ray tracing", rmse)
	}
}

func TestModelsAreFramedAndLieOnTheirGrid(t *testing.T) {
	lone := must(voxel.NewGrid(voxel.Cell{200, 200, 3}))
	lone.Set(voxel.Cell{190, 20, 0}, true)
	for _, model := range []*voxel.Grid{must(castle()), lone} {
		shot := must(tiny.ShootVoxels(t.Context(), model))
		g, widest := shot.GBuffer, 0.0
		viewFromWorld, _ := g.Camera.WorldFromView.Inverse()
		for cell := range model.Cells() {
			for _, p := range []vec{corner(cell), corner(cell).Add(vec{1, 1, 1})} {
				x, y := g.Camera.Project(viewFromWorld.Point(p))
				widest = max(widest, math.Abs(x/g.Camera.CX-1), math.Abs(y/g.Camera.CY-1))
			}
		}
		if widest < 0.4 || widest > 1 {
			t.Errorf("%v reaches %g of the way to the frame", model, widest)
		}
		o := shot.Options(ssao.Voxel, ssao.Normal)
		o.Voxels = model
		if warnings := must(ssao.Compute(t.Context(), g, o)).Warnings; len(warnings) > 0 {
			t.Errorf("%v: %s", model, warnings)
		}
	}
}

func TestTooDetailedAModelIsRefused(t *testing.T) {
	if testing.Short() {
		t.Skip("counts a million faces")
	}
	const side = 71 // odd, so that every other cell makes a chessboard
	model := must(voxel.NewGrid(voxel.Cell{side, side, side}))
	for i := 0; i < side*side*side; i += 2 {
		model.Set(voxel.Cell{i % side, i / side % side, i / side / side}, true)
	}
	if _, err := tiny.ShootVoxels(t.Context(), model); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("the error is %v", err)
	}
}
