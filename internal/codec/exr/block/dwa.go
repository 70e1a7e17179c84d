package block

import (
	"errors"
	"fmt"

	"github.com/ssao/ssao/internal/codec/raster"
)

// DWA sorts channels by name and type into three schemes. A chunk is eleven 64-bit numbers, the rules
// that sort them, and four sections: the plain channels, the AC and the DC terms of the lossy ones,
// and the run-length ones.
const (
	dwaVersion = iota
	dwaPlainBytes
	dwaPlainStored
	dwaACStored
	dwaDCStored
	dwaRunsStored
	dwaRunsInflated
	dwaRunsBytes
	dwaACTerms
	dwaDCTerms
	dwaACMethod
	dwaNumbers
)

const (
	acHuffman = iota
	acDeflate
)

var errDWASizes = errors.New("the sizes of its sections do not fit the pixels")

type dwaChunk struct {
	job
	*dwaPlan
	numbers             [dwaNumbers]int
	plain, ac, dc, runs []byte
}

func (d *Decoder) decodeDWA(src []byte, j job) error {
	c := dwaChunk{job: j, dwaPlan: &d.plan}
	if err := c.parse(src); err != nil {
		return err
	}
	for s, decode := range [...]func(*dwaChunk) error{
		plainScheme: d.decodePlain, lossyScheme: d.decodeLossy, runsScheme: d.decodeRuns,
	} {
		if _, wanted := c.measure(scheme(s)); wanted {
			if err := decode(&c); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *dwaChunk) parse(src []byte) (err error) {
	if len(src) < 8*dwaNumbers {
		return errShort
	}
	for i := range c.numbers {
		if c.numbers[i] = int(le.Uint64(src[8*i:])); c.numbers[i] < 0 {
			return errDWASizes
		}
	}
	src = src[8*dwaNumbers:]
	rules := legacyRules
	switch version := c.numbers[dwaVersion]; {
	case version > 2:
		return fmt.Errorf("%w: version %d of DWA compression", raster.ErrUnsupported, version)
	case version == 2:
		if len(src) < 2 || le.Uint16(src) < 2 || int(le.Uint16(src)) > len(src) {
			return errRules
		}
		rules, src = src[2:le.Uint16(src)], src[le.Uint16(src):]
	}
	for i, section := range []*[]byte{&c.plain, &c.ac, &c.dc, &c.runs} {
		size := c.numbers[dwaPlainStored+i]
		if size > len(src) {
			return errShort
		}
		*section, src = src[:size], src[size:]
	}
	return c.prepare(rules, c.Channels)
}

// measure gives the uncompressed size of a scheme's channels, and whether any of their values is wanted.
func (c *dwaChunk) measure(s scheme) (size int, wanted bool) {
	for p := range c.planes() {
		if c.schemes[p.index] == s {
			size, wanted = size+p.size(), wanted || c.wanted[p.index] && p.size() > 0
		}
	}
	return size, wanted
}

// decodePlain reads channels that are deflated one after another.
func (d *Decoder) decodePlain(c *dwaChunk) error {
	size, _ := c.measure(plainScheme)
	if size != c.numbers[dwaPlainBytes] || size/deflateRatio > len(c.plain) {
		return errDWASizes
	}
	b := resize(&d.bytes, size)
	if err := d.inflater.Inflate(b, c.plain); err != nil {
		return err
	}
	for p := range c.planes() {
		if c.schemes[p.index] == plainScheme {
			c.emitPlane(p, b)
			b = b[p.size():]
		}
	}
	return nil
}

// decodeRuns reads channels that are split into planes of first bytes, second bytes and so on, then
// run-length coded, then deflated.
func (d *Decoder) decodeRuns(c *dwaChunk) error {
	size, _ := c.measure(runsScheme)
	inflated := c.numbers[dwaRunsInflated]
	if size != c.numbers[dwaRunsBytes] || inflated > 2*size || inflated/deflateRatio > len(c.runs) {
		return errDWASizes
	}
	b := resize(&d.bytes, size+inflated)
	if err := d.inflater.Inflate(b[size:], c.runs); err != nil {
		return err
	}
	if err := expandRuns(b[:size], b[size:]); err != nil {
		return err
	}
	for p := range c.planes() {
		if c.schemes[p.index] != runsScheme {
			continue
		}
		line, step := resize(&d.line, p.lineSize()), p.Type.Size()
		for row := 0; c.wanted[p.index] && row < p.height; row++ {
			for k := range step {
				for x, v := range b[(k*p.height+row)*p.width:][:p.width] {
					line[x*step+k] = v
				}
			}
			c.emit(p.index, p.y(row), line)
		}
		b = b[p.size():]
	}
	return nil
}

func (d *Decoder) decodeLossy(c *dwaChunk) error {
	squares, lastWanted := 0, 0
	for i, g := range c.groups {
		squares += len(g.channels) * c.plane(g.channels[0]).squares()
		if !g.anyOf(c.wanted) {
			continue
		}
		if lastWanted = i; g.ambiguous {
			return fmt.Errorf("%w: the place of channel %q in DWA data depends on the version of OpenEXR that wrote it, "+
				"and a converter on the other side of version 3.3 swaps the layers, so render it with ZIP or check the result",
				raster.ErrUnsupported, c.Channels[g.channels[0]].Name)
		}
	}
	t, err := d.decodeTerms(c, squares)
	if err != nil {
		return err
	}
	for _, g := range c.groups[:lastWanted+1] {
		if err := d.decodeGroup(c.job, g, &t); err != nil {
			return err
		}
	}
	return nil
}

func (d *Decoder) decodeTerms(c *dwaChunk, squares int) (terms, error) {
	acTerms := c.numbers[dwaACTerms]
	if c.numbers[dwaDCTerms] != squares || acTerms > squares*(squareTerms-1) || acTerms/deflateRatio > len(c.ac) {
		return terms{}, errDWASizes
	}
	words := resize(&d.terms, squares+acTerms)
	t := terms{dc: words[:squares], ac: words[squares:]}
	if err := d.Bytes(ZIP, bytesOf(t.dc), c.dc); err != nil {
		return t, err
	}
	switch c.numbers[dwaACMethod] {
	case acHuffman:
		return t, d.huffman.Decode(t.ac, c.ac, acTerms)
	case acDeflate:
		return t, d.inflater.Inflate(bytesOf(t.ac), c.ac)
	default:
		return t, errors.New("the AC terms have an unknown compression")
	}
}
