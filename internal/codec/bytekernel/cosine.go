package bytekernel

import "encoding/binary"

// CosineSide is the width and height of a square of cosine terms.
const CosineSide = lanes

// cosineWeights[k] is cos(kπ/16)/2. OpenEXR takes π as 3.14159, and so must a reader that is to
// round as it does.
var cosineWeights = [CosineSide]float32{
	1: 4.903927e-01, 2: 4.619398e-01, 3: 4.157349e-01, 4: 3.535536e-01, 5: 2.777855e-01, 6: 1.913422e-01, 7: 9.754573e-02,
}

type cosines struct {
	band    []float32
	terms   []byte
	weights [CosineSide][lanes]float32
}

// InverseCosines transforms a row of 8×8 squares of half-float terms, each stored column by column,
// into a band of eight rows.
func InverseCosines(band []float32, terms []byte) {
	terms = terms[:2*len(band)]
	if !assembly() {
		inverseCosinesGo(band, terms)
		return
	}
	k := cosines{band: band[:wholeVectors(len(band), CosineSide*CosineSide)], terms: terms}
	for i, w := range cosineWeights {
		k.weights[i] = [lanes]float32{w, w, w, w, w, w, w, w}
	}
	inverseCosinesAVX2(&k)
}

func inverseCosinesGo(band []float32, terms []byte) {
	const squareBytes = 2 * CosineSide * CosineSide
	width := len(band) / CosineSide
	for x := 0; len(terms) >= squareBytes; x, terms = x+CosineSide, terms[squareBytes:] {
		var square, across [CosineSide * CosineSide]float32
		floatsFromHalvesGo(square[:], terms)
		rows := usedRows(terms[:squareBytes])
		for v := range CosineSide {
			if rows>>v&1 != 0 {
				inverseCosine(across[v*CosineSide:], 1, square[v:])
			}
		}
		for column := range CosineSide {
			inverseCosine(band[x+column:], width, across[column:])
		}
	}
}

// usedRows has a bit for each row of a square with a term other than +0.
func usedRows(terms []byte) (rows int) {
	var upper, lower uint64
	for ; len(terms) >= 16; terms = terms[16:] {
		upper, lower = upper|binary.LittleEndian.Uint64(terms), lower|binary.LittleEndian.Uint64(terms[8:])
	}
	for v := range 4 {
		rows |= int(min(1, uint16(upper>>(16*v))))<<v | int(min(1, uint16(lower>>(16*v))))<<(v+4)
	}
	return rows
}

// inverseCosine transforms every eighth value of src. The conversions keep each product from being
// fused with its sum, so that every CPU rounds alike.
func inverseCosine(dst []float32, stride int, src []float32) {
	src = src[:7*CosineSide+1]
	t0, t1, t2, t3, t4, t5, t6, t7 := src[0], src[8], src[16], src[24], src[32], src[40], src[48], src[56]
	w := &cosineWeights
	dot := func(a, wa, b, wb float32) float32 { return float32(a*wa) + float32(b*wb) }
	put := func(i int, even, odd float32) { dst[i*stride], dst[(7-i)*stride] = even+odd, even-odd }
	outer, inner := dot(t0, w[4], t4, w[4]), dot(t0, w[4], t4, -w[4])
	outerTurn, innerTurn := dot(t2, w[2], t6, w[6]), dot(t2, w[6], t6, -w[2])
	put(0, outer+outerTurn, dot(t1, w[1], t3, w[3])+dot(t5, w[5], t7, w[7]))
	put(1, inner+innerTurn, dot(t1, w[3], t3, -w[7])-dot(t5, w[1], t7, w[5]))
	put(2, inner-innerTurn, dot(t1, w[5], t3, -w[1])+dot(t5, w[7], t7, w[3]))
	put(3, outer-outerTurn, dot(t1, w[7], t3, -w[5])+dot(t5, w[3], t7, -w[1]))
}
