package demo

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/picture/sheet"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
	"github.com/ssao/ssao/ssao/voxel"
)

const (
	pictureName   = "demo.png"
	occludersName = "shapes-occluders.json"
	modelName     = "voxels.vox"
)

// Written tells the user what to do with the demo's files.
type Written struct {
	Picture string
	// Commands are arguments for ssao that compute some of the picture's masks again.
	Commands [][]string
}

type row func(context.Context) ([]sheet.Tile, error)

// part is one shot of the demo, with its rows of the picture and the flags that suit it.
type part struct {
	shot  *Shot
	rows  []row
	flags []string
}

// Write makes the demo's files in dir, which it creates if need be. If modelPath is not empty, they show
// that .vox file alone. It replaces only files that an earlier demo wrote, and are unchanged since.
func (f Fidelity) Write(ctx context.Context, dir, modelPath string) (*Written, error) {
	out, err := openFolder(dir)
	if err != nil {
		return nil, err
	}
	var parts []part
	if modelPath == "" {
		parts, err = f.ownParts(ctx, out)
	} else {
		parts, err = f.modelParts(ctx, modelPath)
	}
	if err != nil {
		return nil, err
	}
	written := &Written{Picture: filepath.Join(dir, pictureName)}
	for _, p := range parts {
		passes, err := p.shot.addPasses(ctx, out)
		if err != nil {
			return nil, err
		}
		written.Commands = append(written.Commands, append(passes, p.flags...))
	}
	if err := out.add(pictureName, func(w io.Writer) error { return f.drawRows(ctx, w, parts) }); err != nil {
		return nil, err
	}
	return written, out.commit(ctx)
}

func (f Fidelity) ownParts(ctx context.Context, out *folder) ([]part, error) {
	still, err := f.Shoot(ctx, scenes.StillLife())
	if err != nil {
		return nil, err
	}
	shapes, err := f.ShootShapes(ctx)
	if err != nil {
		return nil, err
	}
	voxels, err := f.ShootVoxels(ctx, nil)
	if err != nil {
		return nil, err
	}
	if err := out.add(occludersName, writing(shapes.occluders.MarshalJSON)); err != nil {
		return nil, err
	}
	return []part{
		{still, []row{still.MethodsRow}, []string{"--method", "horizon", "--radius", fmt.Sprint(still.Scene.Radius)}},
		{shapes, []row{shapes.OccludersRow}, []string{"--method", "none", "--occluders", out.path(occludersName)}},
		{voxels, []row{voxels.VoxelsRow}, voxelFlags(out.path(modelName))},
	}, out.add(modelName, writing(voxels.voxels.MarshalBinary))
}

func (f Fidelity) modelParts(ctx context.Context, path string) ([]part, error) {
	model, err := voxel.Load(path)
	if err != nil {
		return nil, err
	}
	shot, err := f.ShootVoxels(ctx, model)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return []part{{shot, []row{shot.VoxelsRow, shot.MethodsRow}, voxelFlags(path)}}, nil
}

func voxelFlags(path string) []string { return []string{"--method", "voxel", "--voxels", path} }

func (f Fidelity) drawRows(ctx context.Context, w io.Writer, parts []part) error {
	var all []sheet.Tile
	for _, p := range parts {
		for _, draw := range p.rows {
			tiles, err := draw(ctx)
			if err != nil {
				return err
			}
			all = append(all, tiles...)
		}
	}
	return sheet.Encode(w, all, rowTiles, f.Size)
}

// addPasses adds the shot's passes and camera, and returns the flags that read them and name an output.
func (s *Shot) addPasses(ctx context.Context, out *folder) (flags []string, err error) {
	g := s.GBuffer
	exr := func(o gbuffer.Output, planes ...*gbuffer.Plane) func(io.Writer) error {
		o.Format = "exr"
		return func(w io.Writer) error { return gbuffer.Encode(ctx, w, o, planes...) }
	}
	for _, file := range []struct {
		flag, extension string
		fill            func(io.Writer) error
	}{
		{"depth", ".exr", exr(gbuffer.Output{Names: []string{"Z"}, BitDepth: 32}, g.Depth)},
		{"normal", ".exr", exr(gbuffer.Output{}, raytrace.WorldNormals(g)...)},
		{"color", ".exr", exr(gbuffer.Output{}, g.Color[:]...)},
		{"camera", ".json", writing(s.cameraFile)},
	} {
		name := s.Scene.Name + "-" + file.flag + file.extension
		if err := out.add(name, file.fill); err != nil {
			return nil, err
		}
		if file.flag != "color" {
			flags = append(flags, "--"+file.flag, out.path(name))
		}
	}
	return append(flags, "-o", out.path(s.Scene.Name+".ao.png")), nil
}

func (s *Shot) cameraFile() ([]byte, error) {
	return json.Marshal(struct {
		FOV  float64      `json:"fov_x_deg"`
		Pose *camera.Mat4 `json:"camera_to_world"`
	}{s.Scene.View.FOV, s.GBuffer.Camera.WorldFromView})
}

func writing(marshal func() ([]byte, error)) func(io.Writer) error {
	return func(w io.Writer) error {
		data, err := marshal()
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	}
}
