package block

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
			interleave(values, even[line.At/2:], odd[line.At/2:])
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
	sum := byte(128)
	for i, v := range b {
		sum += v - 128
		b[i] = sum
	}
	return b[:size/2], b[size/2:], nil
}

func interleave(dst, even, odd []byte) {
	for i := range len(dst) / 2 {
		dst[2*i], dst[2*i+1] = even[i], odd[i]
	}
}

func (e *Encoder) differences(raw []byte) []byte {
	b, half := resize(&e.bytes, len(raw)), len(raw)/2
	for i := range half {
		b[i], b[half+i] = raw[2*i], raw[2*i+1]
	}
	before := byte(128)
	for i, v := range b {
		b[i], before = v-before+128, v
	}
	return b
}
