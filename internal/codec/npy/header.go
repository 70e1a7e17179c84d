package npy

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/ssao/ssao/internal/codec/flat"
)

const maxHeader = 1 << 16

// The header is a Python dictionary with three keys, in any order. Python 2 wrote an L after a long integer.
var (
	typeEntry  = flat.Pattern(`['"]descr['"]\s*:\s*(?:\[|['"]([^'"]*)['"])`)
	orderEntry = flat.Pattern(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeEntry = flat.Pattern(`['"]shape['"]\s*:\s*\(((?:\s*\d{1,18}L?\s*,)*(?:\s*\d{1,18}L?)?)\s*\)`)
	numberType = flat.Pattern(`^([<>|=]?)([fiu])([1248])$`)
	digits     = flat.Pattern(`\d+`)
)

type header struct {
	sample          flat.Sample
	signed, fortran bool
	shape           []int64
	dataAt          int64
}

func readHeader(r io.ReaderAt, size int64) (header, error) {
	var start [12]byte // the magic, the version and the dictionary's length
	if err := flat.ReadAt(r, start[:], 0); err != nil {
		return header{}, err
	}
	at, length := int64(12), int64(binary.LittleEndian.Uint32(start[8:]))
	switch version := start[6]; version {
	case 1:
		at, length = 10, length&0xffff
	case 2, 3:
	default:
		return header{}, flat.Unsupported("version %d of NumPy's format; save a plain array of numbers", version)
	}
	if length > min(size-at, maxHeader) {
		return header{}, flat.Damaged("its NumPy header claims to be %d bytes long", length)
	}
	dict := make([]byte, length)
	if err := flat.ReadAt(r, dict, at); err != nil {
		return header{}, err
	}
	h, err := parseDict(dict)
	h.dataAt = at + length
	return h, err
}

func parseDict(dict []byte) (header, error) {
	dtype, order, shape := typeEntry().FindSubmatch(dict), orderEntry().FindSubmatch(dict), shapeEntry().FindSubmatch(dict)
	if dtype == nil || order == nil || shape == nil {
		return header{}, flat.Damaged("its NumPy header lacks a type, an order or a shape")
	}
	h, known := header{fortran: string(order[1]) == "True"}, false
	if t := numberType().FindSubmatch(dtype[1]); t != nil {
		h.signed = t[2][0] == 'i'
		h.sample, known = flat.SampleOf(8*uint64(t[3][0]-'0'), t[2][0] == 'f', string(t[1]) == ">")
	}
	if !known {
		return header{}, flat.Unsupported("it holds %s; save a plain array with astype('float32')", describeType(dtype[1]))
	}
	for _, axis := range digits().FindAll(shape[1], -1) {
		n, _ := strconv.ParseInt(string(axis), 10, 64) // 18 digits always fit
		h.shape = append(h.shape, n)
	}
	return h, nil
}

func describeType(dtype []byte) string {
	switch {
	case dtype == nil:
		return "records with named fields"
	case bytes.HasPrefix(dtype, []byte("|O")):
		return "pickled Python objects"
	default:
		return fmt.Sprintf("values of type %.20q", dtype)
	}
}

// tuple spells a shape as Python does.
func tuple(shape []int64) string {
	inside := strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", ", ")
	if len(shape) == 1 {
		inside += ","
	}
	return "(" + inside + ")"
}
