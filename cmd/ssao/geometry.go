package main

import (
	"encoding/json"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/sequence"
	"github.com/ssao/ssao/ssao"
	"github.com/ssao/ssao/ssao/analytic"
	"github.com/ssao/ssao/ssao/voxel"
)

// geometry is a shot's occluder and voxel files.
type geometry struct {
	occluders func(number int) (*analytic.Scene, error)
	voxels    func(number int) (*voxel.Grid, error)
}

func newGeometry(from *inputs) (g geometry, err error) {
	if g.occluders, err = perFrame(from.patterns[from.occluders], analytic.Load); err != nil {
		return g, err
	}
	g.voxels, err = perFrame(from.patterns[from.voxels], from.loadVoxels)
	return g, err
}

// perFrame returns a loader of each frame's file. A file that serves every frame is read once, now.
func perFrame[T any](name sequence.Pattern, load func(string) (*T, error)) (loader func(int) (*T, error), err error) {
	if name.Numbered() {
		return func(number int) (*T, error) { return load(name.Find(number)) }, nil
	}
	var shared *T
	if name.String() != "" {
		shared, err = load(name.String())
	}
	return func(int) (*T, error) { return shared, nil }, err
}

func (g geometry) addTo(o *ssao.Options, number int) (err error) {
	if o.Occluders, err = g.occluders(number); err != nil {
		return err
	}
	o.Voxels, err = g.voxels(number)
	return err
}

// validateOptions checks the options before any file is read, with an empty grid in the model's place.
func (s *settings) validateOptions() error {
	o := s.options
	if s.voxels != "" {
		o.Voxels = new(voxel.Grid)
	}
	return o.Validate()
}

type voxelInfo struct {
	Cells  voxel.Cell  `json:"cells"`
	Size   float64     `json:"size"`
	Origin camera.Vec3 `json:"origin"`
}

func (in *inspection) addGeometry(from *inputs, number int) error {
	g, err := newGeometry(from)
	if err != nil {
		return err
	}
	o := from.options
	if err := g.addTo(&o, number); err != nil {
		return err
	}
	if in.occluders = o.Occluders; o.Voxels != nil {
		in.Voxels = &voxelInfo{o.Voxels.Size(), o.VoxelSize, o.VoxelOrigin}
	}
	if o.Occluders == nil {
		return nil
	}
	file, err := o.Occluders.MarshalJSON()
	if err != nil {
		return err
	}
	return json.Unmarshal(file, &struct{ Occluders *json.RawMessage }{&in.Occluders})
}
