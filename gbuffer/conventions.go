package gbuffer

import (
	"encoding/json"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/load/mend"
)

// conventions is how a frame was read, which the later frames of a sequence follow. Its lens measures
// pixels from the display window's corner, because the data window may change from frame to frame.
type conventions struct {
	calibrate.Model
	Assumed calibrate.Parts
	Frame   camera.Frame
	// HeaderReading is which of the ways to read the header's camera was taken.
	HeaderReading int
	// NormalsUpright says that FlipY did not apply to the normals' file.
	NormalsUpright bool
	Mending        mend.Findings
}

// reviveLike restores the conventions of a report that has been through JSON.
func (l *loader) reviveLike() {
	if l.Like == nil || l.Like.settled != nil {
		return
	}
	var c conventions
	if json.Unmarshal(l.Like.Conventions, &c) != nil || !c.Valid() || c.HeaderReading < 0 {
		l.warnf(`Source.Like has lost its "conventions", so this frame is read on its own; pass the whole report`)
		l.Like = nil
		return
	}
	l.Like = new(*l.Like)
	l.Like.settled = &c
}

// first returns the conventions of the sequence's first frame, or nil.
func (l *loader) first() *conventions {
	if l.Like == nil {
		return nil
	}
	return l.Like.settled
}

// firstModel returns the first frame's model over this frame's planes, or nil if it has another size.
func (l *loader) firstModel() *calibrate.Model {
	first := l.first()
	if first == nil || first.Frame != l.frame() {
		return nil
	}
	model := first.Model
	model.Lens = moved(model.Lens, l.displayCorner())
	return &model
}

func (l *loader) keepsFirstLens() bool {
	first := l.firstModel()
	return first != nil && first.Lens == l.fit.Lens
}
