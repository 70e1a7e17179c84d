package main

import (
	"fmt"

	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/ssao/voxel"
)

func (s *settings) addMemory(g flagGroup) {
	parse := func(typed string) (memory.Size, error) {
		size, err := memory.ParseSize(typed)
		if err == nil {
			memory.CollectWithin(int64(size))
		}
		return size, err
	}
	g.option("max-memory", "SIZE", sizeValue{value[memory.Size]{(*memory.Size)(&s.source.MaxMemory), parse}},
		"the most that a frame may need, as in 512M or 4G; by default what the process and the machine allow")
}

// sizeValue shows no default in the help.
type sizeValue struct{ value[memory.Size] }

func (v sizeValue) String() string { return fmt.Sprint(int64(*v.to)) }

func (s *settings) loadVoxels(path string) (*voxel.Grid, error) {
	return voxel.LoadWithin(path, s.source.MaxMemory)
}
