package camera

import "math"

// Mat4 is a transform of column vectors, indexed [row][column], with translation in the last column.
type Mat4 [4][4]float64

// Identity returns the transform that changes nothing.
func Identity() Mat4 { return Mat4{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}} }

// FromRows returns the matrix whose rows follow one another in values.
func FromRows(values [16]float64) Mat4 {
	return Mat4{[4]float64(values[:]), [4]float64(values[4:]), [4]float64(values[8:]), [4]float64(values[12:])}
}

// Mul returns the transform that applies b and then m.
func (m Mat4) Mul(b Mat4) Mat4 {
	var product Mat4
	for i := range 4 {
		for j := range 4 {
			for k := range 4 {
				product[i][j] += m[i][k] * b[k][j]
			}
		}
	}
	return product
}

// Transpose swaps rows and columns.
func (m Mat4) Transpose() Mat4 {
	var t Mat4
	for i := range 4 {
		for j := range 4 {
			t[i][j] = m[j][i]
		}
	}
	return t
}

// Direction applies m without its translation.
func (m Mat4) Direction(v Vec3) Vec3 {
	return Vec3{
		m[0][0]*v[0] + m[0][1]*v[1] + m[0][2]*v[2],
		m[1][0]*v[0] + m[1][1]*v[1] + m[1][2]*v[2],
		m[2][0]*v[0] + m[2][1]*v[1] + m[2][2]*v[2],
	}
}

// Point applies m, which must be affine.
func (m Mat4) Point(p Vec3) Vec3 { return m.Direction(p).Add(Vec3{m[0][3], m[1][3], m[2][3]}) }

// Inverse returns m's inverse, and false if it has none.
func (m Mat4) Inverse() (Mat4, bool) {
	inverse := Identity()
	for column := range 4 {
		pivot := column
		for row := column + 1; row < 4; row++ {
			if math.Abs(m[row][column]) > math.Abs(m[pivot][column]) {
				pivot = row
			}
		}
		m[column], m[pivot] = m[pivot], m[column]
		inverse[column], inverse[pivot] = inverse[pivot], inverse[column]
		scale := 1 / m[column][column]
		if math.IsInf(scale, 0) || math.IsNaN(scale) {
			return Mat4{}, false
		}
		for j := range 4 {
			m[column][j] *= scale
			inverse[column][j] *= scale
		}
		for row := range 4 {
			if factor := m[row][column]; row != column {
				for j := range 4 {
					m[row][j] -= factor * m[column][j]
					inverse[row][j] -= factor * inverse[column][j]
				}
			}
		}
	}
	return inverse, true
}
