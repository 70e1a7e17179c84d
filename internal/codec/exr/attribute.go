package exr

import (
	"fmt"
	"image"
	"math"
	"strings"

	"github.com/ssao/ssao/internal/codec/raster"
)

type attribute struct {
	name, kind string
	value      []byte
}

// numberFields spells each numeric type's fields: b byte, i int32, u uint32, f float32, d float64.
var numberFields = map[string]string{
	"int": "i", "float": "f", "double": "d", "rational": "iu",
	"v2i": "ii", "v2f": "ff", "v2d": "dd", "v3i": "iii", "v3f": "fff", "v3d": "ddd",
	"box2i": "iiii", "box2f": "ffff",
	"m33f": strings.Repeat("f", 9), "m33d": strings.Repeat("d", 9),
	"m44f": strings.Repeat("f", 16), "m44d": strings.Repeat("d", 16),
	"chromaticities": "ffffffff", "keycode": "iiiiiii", "timecode": "uu", "tiledesc": "uub",
	"compression": "b", "lineOrder": "b", "envmap": "b", "deepImageState": "b",
}

func (a attribute) fields() (string, bool) {
	if a.kind == "floatvector" {
		return strings.Repeat("f", len(a.value)/4), true
	}
	fields, ok := numberFields[a.kind]
	return fields, ok
}

// numbers is nil unless a has a numeric type and that type's size.
func (a attribute) numbers() []float64 {
	fields, ok := a.fields()
	if !ok || len(a.value) != 4*len(fields)-3*strings.Count(fields, "b")+4*strings.Count(fields, "d") {
		return nil
	}
	numbers, b := make([]float64, len(fields)), a.value
	for i, field := range fields {
		switch field {
		case 'b':
			numbers[i], b = float64(b[0]), b[1:]
		case 'i':
			numbers[i], b = float64(int32(le.Uint32(b))), b[4:]
		case 'u':
			numbers[i], b = float64(le.Uint32(b)), b[4:]
		case 'f':
			numbers[i], b = float64(math.Float32frombits(le.Uint32(b))), b[4:]
		case 'd':
			numbers[i], b = math.Float64frombits(le.Uint64(b)), b[8:]
		}
	}
	return numbers
}

func (a attribute) text() []string {
	switch a.kind {
	case "string":
		return []string{strings.TrimRight(string(a.value), "\x00")}
	case "stringvector":
		var list []string
		for b := a.value; len(b) >= 4 && uint64(le.Uint32(b)) <= uint64(len(b)-4); {
			end := 4 + int(le.Uint32(b))
			list, b = append(list, string(b[4:end])), b[end:]
		}
		return list
	default:
		return nil
	}
}

func (a attribute) describe() raster.Attribute {
	return raster.Attribute{Name: a.name, Type: a.kind, Text: a.text(), Numbers: a.numbers()}
}

// numberAttribute takes as many numbers as kind has fields.
func numberAttribute(name, kind string, numbers ...float64) attribute {
	a := attribute{name: name, kind: kind}
	fields, ok := numberFields[kind]
	if !ok {
		fields = strings.Repeat("f", len(numbers))
	}
	for i, field := range fields {
		switch v := numbers[i]; field {
		case 'b':
			a.value = append(a.value, byte(v))
		case 'i', 'u':
			a.value = le.AppendUint32(a.value, uint32(int64(v)))
		case 'f':
			a.value = le.AppendUint32(a.value, math.Float32bits(float32(v)))
		case 'd':
			a.value = le.AppendUint64(a.value, math.Float64bits(v))
		}
	}
	return a
}

func windowAttribute(name string, r image.Rectangle) attribute {
	return numberAttribute(name, "box2i", float64(r.Min.X), float64(r.Min.Y), float64(r.Max.X-1), float64(r.Max.Y-1))
}

// storedAttribute is the inverse of describe. An empty type is inferred from the value.
func storedAttribute(a raster.Attribute) (attribute, error) {
	if err := checkName("attribute", a.Name); err != nil {
		return attribute{}, err
	}
	kind := a.Type
	if kind == "" {
		kind = inferKind(a)
	}
	switch {
	case kind == "string" && len(a.Text) == 1:
		return attribute{a.Name, kind, []byte(a.Text[0])}, nil
	case kind == "stringvector":
		var value []byte
		for _, s := range a.Text {
			value = append(le.AppendUint32(value, uint32(len(s))), s...)
		}
		return attribute{a.Name, kind, value}, nil
	case kind == "floatvector", len(a.Numbers) > 0 && len(a.Numbers) == len(numberFields[kind]):
		return numberAttribute(a.Name, kind, a.Numbers...), nil
	default:
		return attribute{}, fmt.Errorf("attribute %q: %d strings and %d numbers do not make a value of type %q",
			a.Name, len(a.Text), len(a.Numbers), kind)
	}
}

func inferKind(a raster.Attribute) string {
	switch {
	case len(a.Text) == 1:
		return "string"
	case len(a.Numbers) == 0:
		return "stringvector"
	case len(a.Numbers) == 1:
		return "float"
	case len(a.Numbers) == 16:
		return "m44f"
	default:
		return "floatvector"
	}
}

func checkName(what, name string) error {
	if name == "" || len(name) > longName || strings.Contains(name, "\x00") {
		return fmt.Errorf("%s name %q must be 1 to %d bytes, none of them zero", what, name, longName)
	}
	return nil
}
