package demo

import (
	"context"
	"math"
	"slices"

	"github.com/ssao/ssao/internal/picture/sheet"
	"github.com/ssao/ssao/ssao"
	"github.com/ssao/ssao/ssao/voxel"
)

// rowTiles is the length of every row of tiles.
const rowTiles = 4

// MethodsRow compares the two screen-space methods with the truth.
func (s *Shot) MethodsRow(ctx context.Context) ([]sheet.Tile, error) {
	tiles, results, err := s.Compare(ctx, s.Scene.Radius,
		Variant{"--method cone", s.Options(ssao.Cone, ssao.Normal)},
		Variant{"--method horizon", s.Options(ssao.Horizon, ssao.Normal)})
	if err != nil {
		return nil, err
	}
	lit, err := s.Lit(ctx, "colour × horizon mask", results[1].Mask)
	return slices.Insert(tiles, 0, lit), err
}

// ShootShapes renders a scene that is made of analytic shapes, two of them out of frame.
func (f Fidelity) ShootShapes(ctx context.Context) (*Shot, error) {
	scene, occluders, err := shapesScene()
	if err != nil {
		return nil, err
	}
	shot, err := f.Shoot(ctx, scene)
	shot.occluders = occluders
	return shot, err
}

// OccludersRow shows what the occluders of [Fidelity.ShootShapes] add to the depth pass.
func (s *Shot) OccludersRow(ctx context.Context) ([]sheet.Tile, error) {
	exact := s.Options(ssao.None, ssao.Normal)
	exact.Occluders = s.occluders
	tiles, results, err := s.Compare(ctx, math.Inf(1),
		Variant{"--method horizon, from depth alone", s.Options(ssao.Horizon, ssao.Normal)},
		Variant{"--method none --occluders", exact})
	if err != nil {
		return nil, err
	}
	lit, err := s.Lit(ctx, "colour × occluders; a wall and a canopy are out of frame", results[1].Mask)
	return slices.Insert(tiles, 0, lit), err
}

// ShootVoxels renders a voxel model or, if it is nil, a small castle.
func (f Fidelity) ShootVoxels(ctx context.Context, model *voxel.Grid) (shot *Shot, err error) {
	if model == nil {
		if model, err = castle(); err != nil {
			return nil, err
		}
	}
	scene, err := voxelScene(ctx, model)
	if err != nil {
		return nil, err
	}
	shot, err = f.Shoot(ctx, scene)
	shot.voxels = model
	return shot, err
}

// VoxelsRow shows the voxel method and its edges, for a shot from [Fidelity.ShootVoxels].
func (s *Shot) VoxelsRow(ctx context.Context) ([]sheet.Tile, error) {
	const reach = 1.5 // in cells; about where the ray-traced falloff is most like the method's
	o := s.Options(ssao.Voxel, ssao.Normal)
	o.Voxels, o.Edges = s.voxels, true
	tiles, results, err := s.Compare(ctx, reach, Variant{"--method voxel", o})
	if err != nil {
		return nil, err
	}
	lit, err := s.Lit(ctx, "colour × voxel mask", results[0].Mask)
	return slices.Insert(tiles, 0, lit, sheet.Tile{Label: "--edges", Picture: sheet.Grey(results[0].Edges)}), err
}
