package block

// In run-length data a signed count n is followed by one byte to write n+1 times or, if n is
// negative, by -n bytes to copy.
const (
	shortestRun = 3
	longestRun  = 128
	longestCopy = 127
)

func expandRuns(dst, src []byte) error {
	for len(src) > 0 {
		n := int(int8(src[0]))
		switch {
		case len(src) <= max(1, -n):
			return errShort
		case len(dst) < max(n+1, -n):
			return errLong
		case n < 0:
			copy(dst, src[1:1-n])
			dst, src = dst[-n:], src[1-n:]
		default:
			fill(dst[:n+1], src[1])
			dst, src = dst[n+1:], src[2:]
		}
	}
	if len(dst) > 0 {
		return errShort
	}
	return nil
}

func fill(b []byte, v byte) {
	for word := uint64(v) * 0x0101010101010101; len(b) >= 8; b = b[8:] {
		le.PutUint64(b, word)
	}
	for i := range b {
		b[i] = v
	}
}

func appendRuns(dst, src []byte) []byte {
	for len(src) > 0 {
		n := 1
		for n < min(len(src), longestRun) && src[n] == src[0] {
			n++
		}
		if n >= shortestRun {
			dst, src = append(dst, byte(n-1), src[0]), src[n:]
			continue
		}
		for n < min(len(src), longestCopy) && !startsRun(src[n:]) {
			n++
		}
		dst, src = append(append(dst, byte(-n)), src[:n]...), src[n:]
	}
	return dst
}

func startsRun(b []byte) bool { return len(b) >= shortestRun && b[0] == b[1] && b[0] == b[2] }
