package text

import (
	"encoding/binary"
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

func asUTF16(s string, order binary.AppendByteOrder) (data []byte) {
	for _, unit := range utf16.Encode([]rune(s)) {
		data = order.AppendUint16(data, unit)
	}
	return data
}

func TestDecode(t *testing.T) {
	const want = "{\"größe\": \"𝄞\"}\r\n"
	for _, s := range []string{want, "\ufeff" + want} {
		for _, data := range [][]byte{[]byte(s), asUTF16(s, binary.LittleEndian), asUTF16(s, binary.BigEndian)} {
			if got, err := Decode(data); err != nil || string(got) != want {
				t.Errorf("%q gives %q, %v", data, got, err)
			}
		}
	}
	for _, data := range []string{"gr\xf6\xdfe", "\xff\xfe{\x00}", "\xff\xfe\x00\x00{\x00\x00\x00", "ab\x00"} {
		if got, err := Decode([]byte(data)); err == nil {
			t.Errorf("%q gives %q", data, got)
		}
	}
}

func TestSafe(t *testing.T) {
	for s, want := range map[string]string{
		`C:\größe "a" 深度`: `C:\größe "a" 深度`, "a\x1b[2J\n": `a\x1b[2J\n`, "\u009b\x7f": `\u009b\x7f`,
		"\xff\x9b": `\xff\x9b`, "a\u202eb\u2028": `a\u202eb\u2028`,
	} {
		if got := Safe(s); got != want {
			t.Errorf("Safe(%q) = %q, want %q", s, got, want)
		}
	}
}

func TestClosest(t *testing.T) {
	choices := []string{"fx", "radius", "center", "rotation_deg"}
	for word, want := range map[string]string{"raduis": "radius", "centre": "center", "FX": "fx", "rotation": "rotation_deg", "z": "", "": "", "colour": ""} {
		if got := Closest(word, choices); got != want {
			t.Errorf("Closest(%q) = %q, want %q", word, got, want)
		}
	}
}

type shape struct {
	Radius *float64   `json:"radius"`
	Center [3]float64 `json:"center,omitempty"`
}

type scene struct {
	Version int             `json:"version"`
	Shapes  []shape         `json:"shapes"`
	Notes   json.RawMessage `json:"notes"`
}

const goodScene = `{"version": 1, "notes": [{"a": null}], "shapes": [{"radius": null, "center": [1, 2, 3e0]}]}`

func TestDecodeJSON(t *testing.T) {
	var got scene
	if err := DecodeJSON(asUTF16(goodScene, binary.LittleEndian), &got); err != nil {
		t.Fatal(err)
	}
	if want := (scene{1, []shape{{Center: [3]float64{1, 2, 3}}}, json.RawMessage(`[{"a": null}]`)}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

var badScenes = map[string]string{
	"{\"shapes\": [{},\r\n {\"raduis\": 1}]}": `line 2, column 3: shapes[1]: unknown key "raduis"; did you mean "radius"?`,
	`{"Version": 1}`:                         `did you mean "version"?`,
	`{"\u001b": 1}`:                          `unknown key "\x1b"; the keys are notes, shapes, version`,
	`{"version": 1, "version": 2}`:           `column 16: key "version" appears twice`,
	`{"notes": {"é": 1, "é": 2}}`:            `column 20: notes: key "é" appears twice`,
	`{"version": "1"}`:                       "column 13: version: expected a number, found a string",
	`{"version": 1.5}`:                       "not whole",
	`{"shapes": [{"radius": 1e999}]}`:        "shapes[0].radius: 1e999 is out of range",
	`{"shapes": [{"center": [1, 2]}]}`:       "expected 3 values, found 2",
	`{"shapes": [{"center": [1, null, 3]}]}`: "shapes[0].center[1]: expected a number, found null",
	`[]`:                                     "expected an object, found a list",
	"{\"version\": 1,\n}":                    "line 1, column 14: JSON allows no comma",
	"{ // why\n}":                            "column 3: JSON has no comments",
	`{'version': 1}`:                         "double quotes",
	`{} {}`:                                  "column 4: invalid character",
	`{"version": 1`:                          "unexpected end",
	`{"notes": "a/`:                          "unexpected end",
	" \n":                                    "empty",
}

func TestDecodeJSONNamesTheFault(t *testing.T) {
	for data, want := range badScenes {
		if err := DecodeJSON([]byte(data), new(scene)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", data, err, want)
		}
	}
}

func FuzzDecodeJSON(f *testing.F) {
	f.Add([]byte(goodScene))
	f.Add(asUTF16(goodScene, binary.BigEndian))
	for data := range badScenes {
		f.Add([]byte(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := DecodeJSON(data, new(scene)); err != nil && Safe(err.Error()) != err.Error() {
			t.Errorf("the error %q is not one safe line", err)
		}
		if safe := Safe(string(data)); !utf8.ValidString(safe) || strings.ContainsFunc(safe, unicode.IsControl) || Safe(safe) != safe {
			t.Errorf("Safe gives %q", safe)
		}
	})
}
