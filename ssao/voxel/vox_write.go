package voxel

import (
	"encoding/binary"
	"fmt"
)

// MarshalBinary returns the grid as a .vox file of one model in one colour. The format limits a model
// to 256 cells on a side.
func (g *Grid) MarshalBinary() ([]byte, error) {
	const version, colour = 150, 1
	if max(g.size[0], g.size[1], g.size[2]) > maxModelSide {
		return nil, fmt.Errorf("a .vox model is at most %d cells on a side, and the grid has %v", maxModelSide, g)
	}
	var voxels []byte
	for c := range g.Cells() {
		voxels = append(voxels, byte(c[0]), byte(c[1]), byte(c[2]), colour)
	}
	chunks := appendChunk(nil, "SIZE", appendNumbers(nil, g.size[:]...), nil)
	chunks = appendChunk(chunks, "XYZI", append(appendNumbers(nil, len(voxels)/4), voxels...), nil)
	return appendChunk(appendNumbers([]byte(signature), version), "MAIN", nil, chunks), nil
}

func appendNumbers(out []byte, numbers ...int) []byte {
	for _, n := range numbers {
		out = binary.LittleEndian.AppendUint32(out, uint32(n))
	}
	return out
}

func appendChunk(out []byte, id string, body, children []byte) []byte {
	out = appendNumbers(append(out, id...), len(body), len(children))
	return append(append(out, body...), children...)
}
