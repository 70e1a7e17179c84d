package raytrace

// vec is the inner loops' vector: unlike an array, a struct stays in registers.
type vec[T float32 | float64] struct{ x, y, z T }

type (
	vec32 = vec[float32]
	vec64 = vec[float64]
)

func (a vec[T]) add(b vec[T]) vec[T] { return vec[T]{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vec[T]) sub(b vec[T]) vec[T] { return vec[T]{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vec[T]) mul(b vec[T]) vec[T] { return vec[T]{a.x * b.x, a.y * b.y, a.z * b.z} }
func (a vec[T]) scale(s T) vec[T]    { return vec[T]{a.x * s, a.y * s, a.z * s} }
func (a vec[T]) dot(b vec[T]) T      { return a.x*b.x + a.y*b.y + a.z*b.z }
func (a vec[T]) inverse() vec[T]     { return vec[T]{1 / a.x, 1 / a.y, 1 / a.z} }
func (a vec[T]) wide() vec64         { return vec64{float64(a.x), float64(a.y), float64(a.z)} }
func (a vec[T]) array() Vec          { return Vec{float64(a.x), float64(a.y), float64(a.z)} }

func (a vec[T]) triple() [3]T { return [3]T{a.x, a.y, a.z} }

func (a vec[T]) cross(b vec[T]) vec[T] {
	return vec[T]{a.y*b.z - a.z*b.y, a.z*b.x - a.x*b.z, a.x*b.y - a.y*b.x}
}

func (a vec[T]) lesser(b vec[T]) vec[T]  { return vec[T]{min(a.x, b.x), min(a.y, b.y), min(a.z, b.z)} }
func (a vec[T]) greater(b vec[T]) vec[T] { return vec[T]{max(a.x, b.x), max(a.y, b.y), max(a.z, b.z)} }

func (a vec[T]) along(axis int) T {
	switch axis {
	case 0:
		return a.x
	case 1:
		return a.y
	default:
		return a.z
	}
}

func narrow(v Vec) vec32 { return vec32{float32(v[0]), float32(v[1]), float32(v[2])} }
func unpack(v Vec) vec64 { return vec64{v[0], v[1], v[2]} }
