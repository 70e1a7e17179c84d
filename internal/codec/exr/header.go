package exr

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/ssao/ssao/internal/codec/raster"
)

var le = binary.LittleEndian

// Names longer than shortName need flagLongNames.
const (
	shortName = 31
	longName  = 255
)

// header is a part's attributes as they are stored, so that a copy loses none.
type header []attribute

func (h header) find(name string) (attribute, bool) {
	for _, a := range h {
		if a.name == name {
			return a, true
		}
	}
	return attribute{}, false
}

// with returns a copy of h in which a is the only attribute of its name.
func (h header) with(a attribute) header {
	h = slices.Clone(h)
	found := false
	for i := range h {
		if h[i].name == a.name {
			h[i], found = a, true
		}
	}
	if !found {
		h = append(h, a)
	}
	return h
}

// withGiven adds a caller's attributes.
func (h header) withGiven(given []raster.Attribute) (header, error) {
	for _, g := range given {
		if slices.Contains(structural, g.Name) {
			continue
		}
		a, err := storedAttribute(g)
		if err != nil {
			return nil, err
		}
		h = h.with(a)
	}
	return h, nil
}

func (h header) appendTo(b []byte) []byte {
	for _, a := range h {
		b = append(append(b, a.name...), 0)
		b = append(append(b, a.kind...), 0)
		b = append(le.AppendUint32(b, uint32(len(a.value))), a.value...)
	}
	return append(b, 0)
}

// headerReader reads the start of a file, and never allocates more than the file still holds.
type headerReader struct {
	r        *bufio.Reader
	at, size int64
}

func newHeaderReader(r io.ReaderAt, size int64) *headerReader {
	return &headerReader{r: bufio.NewReader(io.NewSectionReader(r, 0, size)), size: size}
}

var errHeaderCutOff = damaged("its header is cut off")

func headerError(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errHeaderCutOff
	}
	return err
}

func (in *headerReader) bytes(n int64) ([]byte, error) {
	if n > in.size-in.at {
		return nil, errHeaderCutOff
	}
	b := make([]byte, n)
	in.at += n
	_, err := io.ReadFull(in.r, b)
	return b, headerError(err)
}

// name takes long names whatever the flags say, since some writers forget the flag.
func (in *headerReader) name() (string, error) {
	b, err := in.r.ReadSlice(0)
	if len(b) > longName+1 {
		return "", damaged("a name in its header is longer than %d bytes", longName)
	}
	if err != nil {
		return "", headerError(err)
	}
	in.at += int64(len(b))
	return string(b[:len(b)-1]), nil
}

func (in *headerReader) flags() (uint32, error) {
	b, err := in.bytes(8)
	if err != nil {
		return 0, err
	}
	if !Sniff(b) {
		return 0, damaged("it does not start as an OpenEXR file does")
	}
	word := le.Uint32(b[4:])
	if word&^knownFlags != formatVersion {
		return 0, unsupported("OpenEXR format version %d with flags %#x; %s", word&0xff, word&^0xff, convertHint)
	}
	return word & knownFlags, nil
}

func (in *headerReader) headers(multiPart bool) ([]header, error) {
	var all []header
	for {
		h, err := in.header()
		switch {
		case err != nil:
			return nil, err
		case len(h) == 0 && len(all) == 0:
			return nil, damaged("its header is empty")
		case len(h) == 0:
			return all, nil
		case !multiPart:
			return []header{h}, nil
		case len(all) == MaxParts:
			return nil, unsupported("more than %d parts; save the passes in a file of their own", MaxParts)
		}
		all = append(all, h)
	}
}

func (in *headerReader) header() (header, error) {
	var h header
	for {
		name, err := in.name()
		if err != nil || name == "" {
			return h, err
		}
		if len(h) == maxAttributes {
			return nil, unsupported("more than %d attributes in a header; save it with fewer", maxAttributes)
		}
		a := attribute{name: name}
		if a.kind, err = in.name(); err != nil {
			return nil, err
		}
		size, err := in.bytes(4)
		if err != nil {
			return nil, err
		}
		if a.value, err = in.bytes(int64(le.Uint32(size))); err != nil {
			return nil, err
		}
		h = append(h, a)
	}
}
