package voxel

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/memory"
)

// A small file can place one model a great many times, so these count every placement.
const (
	maxObjects = 1 << 20
	maxPlaced  = 1 << 28 // voxels
	maxNesting = 1024
	maxShift   = 1 << 20 // of one translation
)

// A placement takes coordinate i of a point from sign[i] · p[axis[i]] + shift[i].
type placement struct{ axis, sign, shift Cell }

func unmoved() placement { return placement{axis: Cell{0, 1, 2}, sign: Cell{1, 1, 1}} }

// after returns the placement that applies inner and then p.
func (p placement) after(inner placement) placement {
	var both placement
	for i, from := range p.axis {
		both.axis[i], both.sign[i] = inner.axis[from], p.sign[i]*inner.sign[from]
		both.shift[i] = p.sign[i]*inner.shift[from] + p.shift[i]
	}
	return both
}

// cell places a cell. One that is mirrored has its lowest corner where its highest was.
func (p placement) cell(c Cell) Cell {
	var placed Cell
	for i, from := range p.axis {
		placed[i] = p.sign[i]*c[from] + min(p.sign[i], 0) + p.shift[i]
	}
	return placed
}

func parsePlacement(a attributes) (placement, error) {
	p := unmoved()
	if a.rotation != "" {
		// Two bits each give the columns of the first two rows' non-zero entries; three more give the signs.
		r, err := strconv.ParseUint(strings.TrimSpace(a.rotation), 10, 7)
		first, second := int(r&3), int(r>>2&3)
		if err != nil || first == second || max(first, second) > 2 {
			return p, damaged("%.40q is not a rotation", a.rotation)
		}
		p.axis = Cell{first, second, 3 - first - second}
		for i := range p.sign {
			p.sign[i] = 1 - 2*int(r>>(4+i)&1)
		}
	}
	if a.translation != "" {
		t := &p.shift
		_, err := fmt.Sscanln(a.translation, &t[0], &t[1], &t[2])
		if err != nil || min(t[0], t[1], t[2]) < -maxShift || max(t[0], t[1], t[2]) > maxShift {
			return p, damaged("%.40q is not a translation of three whole numbers within ±%d", a.translation, maxShift)
		}
	}
	return p, nil
}

// A node is a transform with one child, a group with several, or a shape with a model.
type node struct {
	hidden    bool
	layer     int
	placement placement
	children  []int
	model     *int
	visiting  bool
}

func (w *world) readNode(kind string, body *cursor) error {
	id := body.number()
	if w.nodes[id] != nil {
		return damaged("there are two nodes %d", id)
	}
	n := &node{hidden: body.attributes().hidden, layer: -1, placement: unmoved()}
	w.nodes[id] = n
	var err error
	switch kind {
	case "nTRN":
		n.children = []int{body.number()}
		body.number() // reserved
		n.layer = body.number()
		_, frame := firstFrame(body, func() int { return 0 })
		n.placement, err = parsePlacement(frame)
	case "nGRP":
		n.children = make([]int, body.count())
		for i := range n.children {
			n.children[i] = body.number()
		}
	case "nSHP":
		n.model, _ = firstFrame(body, body.number)
	}
	return err
}

// firstFrame reads a list of key frames, each a value and a dictionary, and returns the earliest.
func firstFrame(body *cursor, value func() int) (*int, attributes) {
	var (
		first    *int
		chosen   attributes
		earliest int
	)
	for range body.count() {
		v := value()
		a := body.attributes()
		at, _ := strconv.Atoi(a.frame) // absent from a still, which is frame 0
		if first == nil || at < earliest {
			first, chosen, earliest = new(v), a, at
		}
	}
	return first, chosen
}

type instance struct {
	model     *model
	placement placement
}

// A tour collects the visible instances of a world.
type tour struct {
	*world
	instances      []instance
	visits, voxels int
}

func (t *tour) visit(id int, outer placement, depth int) error {
	n := t.nodes[id]
	t.visits++
	switch {
	case n == nil:
		return damaged("the scene graph refers to node %d, which is missing", id)
	case n.visiting:
		return damaged("node %d of the scene graph contains itself", id)
	case depth > maxNesting || t.visits > maxObjects:
		return fmt.Errorf("%w: at node %d the scene graph is past the limit of %d nodes, or %d levels; merge some objects",
			raster.ErrUnsupported, id, maxObjects, maxNesting)
	case n.hidden || n.layer >= 0 && t.hiddenLayers[n.layer]:
		return nil
	case n.model != nil:
		return t.place(*n.model, outer)
	}
	n.visiting = true
	for _, child := range n.children {
		if err := t.visit(child, outer.after(n.placement), depth+1); err != nil {
			return err
		}
	}
	n.visiting = false
	return nil
}

func (t *tour) place(id int, outer placement) error {
	if id < 0 || id >= len(t.models) {
		return damaged("the scene graph refers to model %d, but there are %d", id, len(t.models))
	}
	m := &t.models[id]
	if t.voxels += len(m.voxels) / 4; t.voxels > maxPlaced {
		return fmt.Errorf("%w: with model %d the scene is past the limit of %d voxels; hide some objects",
			raster.ErrUnsupported, id, maxPlaced)
	}
	centred := unmoved()
	centred.shift = Cell{-(m.size[0] / 2), -(m.size[1] / 2), -(m.size[2] / 2)}
	if min(m.size[0], m.size[1], m.size[2]) > 0 {
		t.instances = append(t.instances, instance{m, outer.after(centred)})
	}
	return nil
}

func (w *world) instances() ([]instance, error) {
	t := tour{world: w}
	var err error
	switch {
	case w.nextSize != nil:
		err = damaged("model %d has no XYZI chunk", len(w.models))
	case len(w.models) == 0:
		err = errors.New("it holds no model")
	case len(w.nodes) > 0:
		err = t.visit(0, unmoved(), 0)
	case len(w.models) > 1 && !w.animated:
		err = fmt.Errorf("it holds %d models but no scene graph to place them; save it again from MagicaVoxel", len(w.models))
	default:
		err = t.place(0, unmoved())
	}
	if err == nil && len(t.instances) == 0 {
		err = errors.New("it shows no model; unhide an object or its layer")
	}
	return t.instances, err
}

func (w *world) assemble(maxMemory int64) (*Grid, error) {
	instances, err := w.instances()
	if err != nil {
		return nil, err
	}
	low, high := Cell{math.MaxInt, math.MaxInt, math.MaxInt}, Cell{math.MinInt, math.MinInt, math.MinInt}
	var filled int64 // bricks, at most
	for _, in := range instances {
		size := in.model.size
		filled += min(int64(len(in.model.voxels)/4), bricksIn(size.plus(brickMask)))
		a, b := in.placement.cell(Cell{}), in.placement.cell(Cell{size[0] - 1, size[1] - 1, size[2] - 1})
		for axis := range 3 {
			low[axis], high[axis] = min(low[axis], a[axis], b[axis]), max(high[axis], a[axis], b[axis])
		}
	}
	size := Cell{high[0] - low[0], high[1] - low[1], high[2] - low[2]}.plus(1)
	if err := checkSize(size); err != nil {
		return nil, fmt.Errorf("%w: %w; hide or move the farthest objects", raster.ErrUnsupported, err)
	}
	filled = min(filled, bricksIn(size))
	if err := memory.Check(4*bricksIn(size)+filled*brickBytes, maxMemory); err != nil {
		return nil, fmt.Errorf("a grid of %dx%dx%d %w", size[0], size[1], size[2], err)
	}
	grid := newGrid(size, filled)
	toGrid := unmoved()
	toGrid.shift = Cell{-low[0], -low[1], -low[2]}
	for _, in := range instances {
		p := toGrid.after(in.placement)
		for v := in.model.voxels; len(v) > 0; v = v[4:] {
			if v[3] != 0 {
				grid.Set(p.cell(Cell{int(v[0]), int(v[1]), int(v[2])}), true)
			}
		}
	}
	return grid, nil
}
