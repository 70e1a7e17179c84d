package block

// PXR24 drops the low byte of floats. It stores each line of a channel as differences between
// neighbours, all their high bytes first, and deflates the whole.

func pxr24Size(t Type) int {
	if t == Float {
		return 3
	}
	return t.Size()
}

func (d *Decoder) decodePXR24(src []byte, j job) error {
	size := 0
	for p := range j.planes() {
		size += p.width * p.height * pxr24Size(p.Type)
	}
	b := resize(&d.bytes, size)
	if err := d.inflater.Inflate(b, src); err != nil {
		return err
	}
	for line := range j.Lines() {
		t := j.Channels[line.Channel].Type
		n := line.Size / t.Size()
		if j.wanted[line.Channel] {
			j.emit(line.Channel, line.Y, d.sumDifferences(t, b, n))
		}
		b = b[n*pxr24Size(t):]
	}
	return nil
}

func (d *Decoder) sumDifferences(t Type, b []byte, n int) []byte {
	first, second := b[:n], b[n:][:n]
	if t == Half {
		values, sum := resize(&d.words, n), uint16(0)
		for i := range values {
			sum += uint16(first[i])<<8 | uint16(second[i])
			values[i] = sum
		}
		return bytesOf(values)
	}
	values, third, sum := resize(&d.line, 4*n), b[2*n:][:n], uint32(0)
	for i := range n {
		sum += uint32(first[i])<<24 | uint32(second[i])<<16 | uint32(third[i])<<8
		if t == Uint {
			sum += uint32(b[3*n+i])
		}
		le.PutUint32(values[4*i:], sum)
	}
	return values
}

func (e *Encoder) appendPXR24(dst, raw []byte, l Layout) []byte {
	b, at := resize(&e.bytes, len(raw)), 0
	for line := range l.Lines() {
		t := l.Channels[line.Channel].Type
		n, size, before := line.Size/t.Size(), pxr24Size(t), uint32(0)
		for i := range n {
			v := pxr24Value(t, raw[line.At+i*t.Size():])
			for k := range size {
				b[at+k*n+i] = byte((v - before) >> (8 * (size - 1 - k)))
			}
			before = v
		}
		at += n * size
	}
	return e.appendDeflated(dst, b[:at])
}

func pxr24Value(t Type, stored []byte) uint32 {
	switch t {
	case Half:
		return uint32(le.Uint16(stored))
	case Float:
		return float24(le.Uint32(stored))
	default:
		return le.Uint32(stored)
	}
}

// float24 rounds a float's bits to their top 24. Finite values stay finite, and NaN stays NaN.
func float24(bits uint32) uint32 {
	const sign, infinity = 1 << 31, 0x7f800000
	switch size := bits &^ sign; {
	case size > infinity && size>>8 == infinity>>8:
		return bits>>8 | 1
	case size+0x80 >= infinity:
		return bits >> 8
	default:
		return (bits + 0x80) >> 8
	}
}
