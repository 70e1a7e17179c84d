package block

import "github.com/ssao/ssao/internal/codec/bytekernel"

// RLE and ZIP compress the same transform of a chunk: its even bytes and then its odd bytes, each
// stored as its difference from the one before, plus 128.

func (d *Decoder) decodeZIP(m Method, src []byte, j job) error {
	even, odd, err := d.halves(m, src, j.Size())
	if err != nil {
		return err
	}
	for line := range j.Lines() {
		if j.wanted[line.Channel] {
			values := resize(&d.line, line.Size)
			bytekernel.Interleave(values, even[line.At/2:], odd[line.At/2:])
			j.emit(line.Channel, line.Y, values)
		}
	}
	return nil
}

// halves decodes the even and the odd bytes of an even size.
func (d *Decoder) halves(m Method, src []byte, size int) (even, odd []byte, err error) {
	b := resize(&d.bytes, size)
	if m == RLE {
		err = expandRuns(b, src)
	} else {
		err = d.inflater.Inflate(b, src)
	}
	if err != nil {
		return nil, nil, err
	}
	bytekernel.SumDifferences(b)
	return b[:size/2], b[size/2:], nil
}

// Bytes fills dst, of an even size, from RLE or ZIP data that is not laid out in lines.
func (d *Decoder) Bytes(m Method, dst, src []byte) error {
	even, odd, err := d.halves(m, src, len(dst))
	if err == nil {
		bytekernel.Interleave(dst, even, odd)
	}
	return err
}

func (e *Encoder) differences(raw []byte) []byte {
	b := resize(&e.bytes, len(raw))
	bytekernel.SplitDifferences(b, raw)
	return b
}
