package ssao

import "math"

// A float32's bits rise with its value, so their top ones index a table that is evenly spaced in each
// octave. Interpolating it is several times as fast as math.Pow, and within 2e-4 of it up to maxPower.
const (
	powerStepBits = 14        // of the 23 in the mantissa, which leaves 512 steps an octave
	powerFloor    = 1.0 / 256 // few pixels are darker, and they take math.Pow
)

// powerCurve raises values from 0 to 1 to a power. The zero curve leaves them as they are.
type powerCurve struct {
	power float64
	table []float32
}

func newPowerCurve(power float64) powerCurve {
	c := powerCurve{power: power}
	if power != 0 && power != 1 {
		for bits := math.Float32bits(powerFloor); bits <= math.Float32bits(1); bits += 1 << powerStepBits {
			c.table = append(c.table, float32(math.Pow(float64(math.Float32frombits(bits)), power)))
		}
	}
	return c
}

func (c powerCurve) apply(row []float32) {
	if c.table == nil {
		return
	}
	for x, v := range row {
		if v >= powerFloor && v < 1 {
			at := math.Float32bits(v) - math.Float32bits(powerFloor)
			step, between := at>>powerStepBits, float32(at%(1<<powerStepBits))/(1<<powerStepBits)
			row[x] = c.table[step] + (c.table[step+1]-c.table[step])*between
		} else if v > 0 && v < 1 {
			row[x] = float32(math.Pow(float64(v), c.power))
		}
	}
}
