package block

import "fmt"

// Method is the value of a header's compression attribute.
type Method uint8

// The methods that Decode takes.
const (
	None Method = iota
	RLE
	ZIPS
	ZIP
	PIZ
	PXR24
	B44
	B44A
	DWAA
	DWAB
)

// How many times smaller data can get.
const (
	rleRatio     = 64   // 128 bytes in 2
	deflateRatio = 1032 // 258 bytes in 2 bits
	huffmanRatio = 456  // 256 words in 9 bits
)

var methods = [...]struct {
	name             string
	lines, bestRatio int
}{
	None:  {"none", 1, 1},
	RLE:   {"rle", 1, rleRatio},
	ZIPS:  {"zips", 1, deflateRatio},
	ZIP:   {"zip", 16, deflateRatio},
	PIZ:   {"piz", 32, huffmanRatio},
	PXR24: {"pxr24", 16, deflateRatio * 4 / 3},
	B44:   {"b44", 32, 11}, // 32 bytes in 3
	B44A:  {"b44a", 32, 11},
	DWAA:  {"dwaa", 32, rleRatio * deflateRatio},
	DWAB:  {"dwab", 256, rleRatio * deflateRatio},
}

var laterMethods = map[Method]struct{ name, since string }{
	10: {"HTJ2K256", "3.4"}, 11: {"HTJ2K32", "3.4"}, 12: {"LJ2K or ZSTD (id 12)", "3.5"}, 13: {"ZSTD", "3.5"},
}

// Since is the first version of OpenEXR with a method that came after those that Decode takes, or "".
func (m Method) Since() string { return laterMethods[m].since }

func (m Method) String() string {
	if m.Known() {
		return methods[m].name
	}
	if later, ok := laterMethods[m]; ok {
		return later.name
	}
	return fmt.Sprintf("unknown (id %d)", uint8(m))
}

// Known reports whether Decode takes m.
func (m Method) Known() bool { return m <= DWAB }

// Writable reports whether Encode takes m.
func (m Method) Writable() bool { return m <= PXR24 }

// Lossy reports whether m can change values.
func (m Method) Lossy() bool { return m >= PXR24 }

// Lines is the height of a scanline chunk of a known method.
func (m Method) Lines() int { return methods[m].lines }

// BestRatio bounds how many bytes one stored byte can stand for.
func (m Method) BestRatio() int {
	if !m.Known() {
		m = DWAB
	}
	return methods[m].bestRatio
}
