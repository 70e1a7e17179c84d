package analytic

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/files"
	"github.com/ssao/ssao/internal/text"
)

const (
	fileVersion = 1
	maxFileMiB  = 128
)

type document struct {
	Version   *float64 `json:"version"`
	Occluders []entry  `json:"occluders"`
}

// entry has the keys of every type of shape.
type entry struct {
	Type        string        `json:"type"`
	Name        string        `json:"name,omitempty"` // for the file's readers, and for messages
	Center      *camera.Vec3  `json:"center,omitempty"`
	Radius      *float64      `json:"radius,omitempty"`
	Size        *camera.Vec3  `json:"size,omitempty"`
	RotationDeg *camera.Vec3  `json:"rotation_deg,omitempty"`
	Vertices    []camera.Vec3 `json:"vertices,omitempty"`
}

// Load reads an occluder file. Its errors name the file and the entry.
func Load(path string) (*Scene, error) { return files.Parse(path, maxFileMiB, Parse) }

// Parse reads the contents of an occluder file: JSON in UTF-8 or UTF-16.
func Parse(data []byte) (*Scene, error) {
	data, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	if n := longestList(data); n > MaxShapes {
		return nil, fmt.Errorf("it has a list of %d entries, and the limit is %d shapes, or %d vertices in a polygon", n, MaxShapes, MaxVertices)
	}
	var doc document
	if err := text.DecodeJSON(data, &doc); err != nil {
		return nil, err
	}
	if doc.Version != nil && *doc.Version != fileVersion {
		return nil, fmt.Errorf("its version is %g, and only version %d can be read", *doc.Version, fileVersion)
	}
	if doc.Occluders == nil {
		return nil, errors.New(`it has no "occluders" list; write {"version": 1, "occluders": [...]}`)
	}
	shapes := make([]Shape, len(doc.Occluders))
	for i, e := range doc.Occluders {
		if shapes[i], err = e.shape(); err == nil && e.Name != "" {
			err = shapes[i].validate() // NewScene would, but knows no names
		}
		if err != nil && e.Name != "" {
			return nil, fmt.Errorf("occluders[%d] (%.60q): %w", i, e.Name, err)
		} else if err != nil {
			return nil, fmt.Errorf("occluders[%d]: %w", i, err)
		}
	}
	return NewScene(shapes...)
}

// longestList counts the entries of JSON's longest list or object without decoding them, which takes far longer.
func longestList(data []byte) (longest int) {
	const deepest = 8 // decoding refuses anything deeper
	var entries [deepest + 1]int
	depth, quoted := 0, false
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == '"':
			quoted = !quoted
		case quoted:
			if c == '\\' {
				i++
			}
		case c == '[' || c == '{':
			depth++
			entries[min(depth, deepest)] = 1
		case c == ']' || c == '}':
			depth = max(depth-1, 0)
		case c == ',':
			entries[min(depth, deepest)]++
			longest = max(longest, entries[min(depth, deepest)])
		}
	}
	return longest
}

// UnmarshalJSON is [Parse] for encoding/json.
func (s *Scene) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	parsed, err := Parse(data)
	if err == nil {
		*s = *parsed
	}
	return err
}

// MarshalJSON returns the scene as an occluder file, with one shape a line.
func (s Scene) MarshalJSON() ([]byte, error) {
	lines := make([][]byte, len(s.shapes))
	for i, shape := range s.shapes {
		var err error
		if lines[i], err = json.Marshal(shape.entry()); err != nil {
			return nil, err
		}
	}
	return fmt.Appendf(nil, "{\"version\": %d, \"occluders\": [\n  %s\n]}\n", fileVersion, bytes.Join(lines, []byte(",\n  "))), nil
}

func (s Sphere) entry() entry { return entry{Type: "sphere", Center: &s.Center, Radius: &s.Radius} }

func (b Box) entry() entry {
	return entry{Type: "box", Center: &b.Center, Size: &b.Size, RotationDeg: &b.RotationDeg}
}

func (g Polygon) entry() entry { return entry{Type: "polygon", Vertices: g.Vertices} }

func (e entry) shape() (Shape, error) {
	switch e.Type {
	case "sphere":
		if err := e.checkKeys("center", "radius"); err != nil {
			return nil, err
		}
		return Sphere{*e.Center, *e.Radius}, nil
	case "box":
		e.RotationDeg = cmp.Or(e.RotationDeg, &camera.Vec3{})
		if err := e.checkKeys("center", "size", "rotation_deg"); err != nil {
			return nil, err
		}
		return Box{*e.Center, *e.Size, *e.RotationDeg}, nil
	case "polygon":
		return Polygon{e.Vertices}, e.checkKeys("vertices")
	case "":
		return nil, errors.New(`it has no "type"; use "sphere", "box" or "polygon"`)
	case "triangle", "quad":
		return nil, fmt.Errorf(`unknown type %q; use "polygon"`, e.Type)
	}
	if guess := text.Closest(e.Type, []string{"sphere", "box", "polygon"}); guess != "" {
		return nil, fmt.Errorf("unknown type %.60q; did you mean %q?", e.Type, guess)
	}
	return nil, fmt.Errorf(`unknown type %.60q; use "sphere", "box" or "polygon"`, e.Type)
}

// checkKeys refuses an entry unless its keys, besides the type, are just the wanted ones.
func (e entry) checkKeys(wanted ...string) error {
	var missing string
	for _, key := range []struct {
		name    string
		present bool
	}{
		{"center", e.Center != nil}, {"radius", e.Radius != nil}, {"size", e.Size != nil},
		{"rotation_deg", e.RotationDeg != nil}, {"vertices", e.Vertices != nil},
	} {
		switch isWanted := slices.Contains(wanted, key.name); {
		case key.present && !isWanted:
			return fmt.Errorf("a %s takes no %q; its keys are %s", e.Type, key.name, strings.Join(wanted, ", "))
		case isWanted && !key.present:
			missing = cmp.Or(missing, key.name)
		}
	}
	if missing != "" {
		return fmt.Errorf("a %s needs %q", e.Type, missing)
	}
	return nil
}
