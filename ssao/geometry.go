package ssao

import (
	"cmp"
)

const maxVoxelLength = 1e9

// validateGeometry checks the options of the occluders and the voxels.
func (o Options) validateGeometry() error {
	if o.Voxels == nil {
		return cmp.Or(needs("method", o.Method == Voxel, false, "a grid to be voxel: give --voxels"),
			needs("edges", o.Edges, false, "a grid: give --voxels"))
	}
	err := cmp.Or(needs("voxels", true, o.Method == Voxel || o.Edges, "--method voxel, or --edges"),
		inRange("voxel-size", o.VoxelSize, 1/maxVoxelLength, maxVoxelLength, "a length from 1e-9 to 1e9"))
	for _, v := range o.VoxelOrigin {
		err = cmp.Or(err, inRange("voxel-origin", v, -maxVoxelLength, maxVoxelLength, "within ±1e9"))
	}
	return err
}
