package voxel

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"

	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/files"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/text"
)

const (
	signature    = "VOX "
	maxFileMiB   = 1024
	maxModelSide = 256 // a coordinate is one byte
)

// Load reads a MagicaVoxel .vox file. Its errors name the file.
func Load(path string) (*Grid, error) { return LoadWithin(path, 0) }

// LoadWithin is [Load] for a model that may need at most maxMemory bytes; 0 means what the process and the
// machine allow.
func LoadWithin(path string, maxMemory int64) (*Grid, error) {
	if info, err := os.Stat(path); err == nil && info.Size() <= maxFileMiB<<20 {
		if err := memory.Check(2*info.Size(), maxMemory); err != nil { // it is read in pieces, and then joined
			return nil, fmt.Errorf("%s: reading it %w", text.Safe(path), err)
		}
	}
	return files.Parse(path, maxFileMiB, func(data []byte) (*Grid, error) { return parse(data, maxMemory) })
}

// Parse reads the contents of a .vox file. Its models are placed by its scene graph, and the lowest
// corner of their boxes becomes cell (0, 0, 0). Hidden objects and layers are left out, and an
// animation gives its first frame.
func Parse(data []byte) (*Grid, error) { return parse(data, 0) }

func parse(data []byte, maxMemory int64) (*Grid, error) {
	if !bytes.HasPrefix(data, []byte(signature)) {
		return nil, errors.New(`it is not a MagicaVoxel file, which starts with "VOX "; export the model as .vox`)
	}
	file := cursor{data: data}
	file.take(len(signature) + 4) // every version so far only adds chunks
	id, _, children := file.chunk()
	if file.short {
		return nil, damaged("it is cut off after %d bytes; save or copy it again", len(data))
	}
	if id != "MAIN" {
		return nil, damaged("its first chunk is %q, not MAIN", id)
	}
	w := world{nodes: map[int]*node{}, hiddenLayers: map[int]bool{}}
	end := len(data) - len(file.data)
	for len(children.data) > 0 {
		at := end - len(children.data)
		id, body, _ := children.chunk()
		if children.short {
			return nil, damaged("chunk %q at byte %d runs past the end", id, at)
		}
		if err := w.read(id, &body); err != nil {
			return nil, fmt.Errorf("chunk %s at byte %d: %w", id, at, err)
		}
	}
	return w.assemble(maxMemory)
}

func damaged(format string, values ...any) error {
	return fmt.Errorf("%w: %s", raster.ErrDamaged, fmt.Sprintf(format, values...))
}

// A cursor reads little-endian values. Past the end it gives zeros and turns short.
type cursor struct {
	data  []byte
	short bool
}

func (c *cursor) take(n int) []byte {
	if n < 0 || n > len(c.data) {
		c.data, c.short = nil, true
		return nil
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken
}

func (c *cursor) number() int {
	if b := c.take(4); len(b) == 4 {
		return int(int32(binary.LittleEndian.Uint32(b)))
	}
	return 0
}

// count reads the length of a list whose items take at least four bytes each.
func (c *cursor) count() int {
	n := c.number()
	if n < 0 || n > len(c.data)/4 {
		c.take(-1)
		return 0
	}
	return n
}

func (c *cursor) chunk() (id string, body, children cursor) {
	id = string(c.take(4))
	bodySize, childrenSize := c.number(), c.number()
	body.data = c.take(bodySize)
	children.data = c.take(childrenSize)
	return id, body, children
}

// attributes are the entries of a dictionary that bear on where cells lie.
type attributes struct {
	hidden                       bool
	rotation, translation, frame string
}

func (c *cursor) attributes() attributes {
	var a attributes
	for range c.count() {
		key := c.take(c.number())
		switch value := c.take(c.number()); string(key) {
		case "_hidden":
			a.hidden = string(value) == "1"
		case "_r":
			a.rotation = string(value)
		case "_t":
			a.translation = string(value)
		case "_f":
			a.frame = string(value)
		}
	}
	return a
}

// A model's voxels are four bytes each: x, y, z and a colour, of which 0 is empty.
type model struct {
	size   Cell
	voxels []byte
}

// world is what the chunks hold.
type world struct {
	models       []model
	nextSize     *Cell // from a SIZE chunk that awaits its XYZI
	animated     bool  // a PACK chunk makes the models the frames of an animation
	nodes        map[int]*node
	hiddenLayers map[int]bool
}

func (w *world) read(id string, body *cursor) error {
	if len(w.models)+len(w.nodes)+len(w.hiddenLayers) > maxObjects {
		return fmt.Errorf("%w: more than %d models, nodes and layers", raster.ErrUnsupported, maxObjects)
	}
	var err error
	switch id {
	case "PACK":
		w.animated = true
	case "SIZE":
		err = w.readSize(body)
	case "XYZI":
		err = w.readVoxels(body)
	case "nTRN", "nGRP", "nSHP":
		err = w.readNode(id, body)
	case "LAYR":
		layer := body.number()
		w.hiddenLayers[layer] = body.attributes().hidden
	}
	if body.short {
		return damaged("it promises more than it holds")
	}
	return err
}

func (w *world) readSize(body *cursor) error {
	if w.nextSize != nil {
		return damaged("model %d has no XYZI chunk", len(w.models))
	}
	size := Cell{body.number(), body.number(), body.number()}
	if min(size[0], size[1], size[2]) < 0 || max(size[0], size[1], size[2]) > maxModelSide {
		return damaged("model %d is %dx%dx%d, but the format allows 0 to %d on a side",
			len(w.models), size[0], size[1], size[2], maxModelSide)
	}
	w.nextSize = &size
	return nil
}

func (w *world) readVoxels(body *cursor) error {
	if w.nextSize == nil {
		return damaged("model %d has no SIZE chunk", len(w.models))
	}
	m := model{size: *w.nextSize, voxels: body.take(4 * body.count())}
	if len(body.data) > 0 {
		return damaged("model %d counts %d voxels, but holds %d bytes more", len(w.models), len(m.voxels)/4, len(body.data))
	}
	for i := 0; i < len(m.voxels); i += 4 {
		if v := m.voxels[i:]; int(v[0]) >= m.size[0] || int(v[1]) >= m.size[1] || int(v[2]) >= m.size[2] {
			return damaged("voxel %d of model %d is at (%d, %d, %d), outside its size of %dx%dx%d",
				i/4, len(w.models), v[0], v[1], v[2], m.size[0], m.size[1], m.size[2])
		}
	}
	w.models, w.nextSize = append(w.models, m), nil
	return nil
}
