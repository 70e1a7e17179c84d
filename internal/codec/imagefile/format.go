package imagefile

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/ssao/ssao/internal/text"
)

// Format names a file format as --format does.
type Format = string

// The formats. All but Radiance can be written.
const (
	EXR      Format = "exr"
	PFM      Format = "pfm"
	PNG      Format = "png"
	TIFF     Format = "tiff"
	NPY      Format = "npy"
	Radiance Format = "hdr"
)

// Writable lists the formats that Encode writes.
func Writable() []Format { return []Format{EXR, PFM, PNG, TIFF, NPY} }

// ParseFormat returns the writable format that has this name or extension, in any letter case.
func ParseFormat(name string) (Format, error) {
	format := strings.ToLower(strings.TrimPrefix(name, "."))
	if format == "tif" {
		format = TIFF
	}
	if _, ok := writers[format]; !ok {
		return "", fmt.Errorf("cannot write the format %q; use %s", name, oneOf(Writable()))
	}
	return format, nil
}

// FormatOf returns the format that an output's extension asks for.
func FormatOf(path string) (Format, error) {
	format, err := ParseFormat(filepath.Ext(path))
	if err != nil {
		return "", fmt.Errorf("%s: its extension is not a format that can be written; end the name with %s, or give --format",
			text.Safe(path), oneOf([]string{".exr", ".pfm", ".png", ".tif", ".npy"}))
	}
	return format, nil
}

// oneOf words a list as "a, b or c".
func oneOf[T string | int](choices []T) string {
	var out strings.Builder
	for i, choice := range choices {
		switch {
		case i > 0 && i == len(choices)-1:
			out.WriteString(" or ")
		case i > 0:
			out.WriteString(", ")
		}
		fmt.Fprint(&out, choice)
	}
	return out.String()
}
