package voxel

import (
	"strings"
	"testing"
)

func TestAModelPastTheMemoryLimitIsRefused(t *testing.T) {
	// One voxel in a model of 256³, whose index alone takes 128 KiB.
	chunk := func(id, body, children string) string {
		return id + string([]byte{byte(len(body)), 0, 0, 0, byte(len(children)), 0, 0, 0}) + body + children
	}
	model := chunk("SIZE", strings.Repeat("\x00\x01\x00\x00", 3), "") + chunk("XYZI", "\x01\x00\x00\x00\x05\x05\x05\x01", "")
	file := []byte("VOX \x96\x00\x00\x00" + chunk("MAIN", "", model))
	if _, err := parse(file, 128<<10); err == nil || !strings.Contains(err.Error(), "256x256x256 needs about 128.1K") {
		t.Errorf("got %v", err)
	}
	if grid, err := parse(file, 129<<10); err != nil || !grid.Solid(Cell{5, 5, 5}) {
		t.Errorf("got %v, %v", grid, err)
	}
}
