// Package text reads text as people save it, and makes text from files safe to print.
package text

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

var errNotText = errors.New("it is not UTF-8 or UTF-16 text; save it as UTF-8")

// Decode returns data as UTF-8 with no byte order mark. It takes UTF-8 and UTF-16 in either byte order.
// UTF-16 needs no mark when it starts with an ASCII character, as JSON does.
func Decode(data []byte) ([]byte, error) {
	var err error
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), len(data) >= 2 && data[0] != 0 && data[1] == 0:
		data, err = fromUTF16(data, binary.LittleEndian)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), len(data) >= 2 && data[0] == 0 && data[1] != 0:
		data, err = fromUTF16(data, binary.BigEndian)
	}
	if err != nil || !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		return nil, errNotText
	}
	return bytes.TrimPrefix(data, []byte("\ufeff")), nil
}

func fromUTF16(data []byte, order binary.ByteOrder) ([]byte, error) {
	units := make([]uint16, len(data)/2)
	if n, err := binary.Decode(data, order, units); err != nil || n != len(data) {
		return nil, errNotText
	}
	return []byte(string(utf16.Decode(units))), nil
}

// Safe spells out, as Go escapes, whatever in s could act on a terminal, break the line or reorder it.
// Everything else is unchanged, backslashes too, so Windows paths stay readable and Safe can be applied twice.
func Safe(s string) string {
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 || unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			quoted := strconv.QuoteToASCII(s[:size])
			out.WriteString(quoted[1 : len(quoted)-1])
		} else {
			out.WriteString(s[:size])
		}
		s = s[size:]
	}
	return out.String()
}
