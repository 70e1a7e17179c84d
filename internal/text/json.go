package text

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"
)

// DecodeJSON reads a hand-written file, in any encoding that Decode takes, into a struct with json tags.
// Unlike encoding/json it refuses unknown, repeated and wrongly capitalised keys, null in a list, and a list of
// the wrong length for an array. Each error starts with the line and column and names the entry, as in
// `line 3, column 5: occluders[1]: unknown key "raduis"; did you mean "radius"?`.
// A key whose value is null counts as absent. A json.Unmarshaler, such as json.RawMessage, may hold anything.
func DecodeJSON[T any](data []byte, into *T) error { return decodeJSON(data, into, nil) }

// DecodeJSONAmongOthers is [DecodeJSON] for a struct of numbers and lists in a file that may hold keys of
// the user's own, which it returns. It still refuses what looks like a slip.
func DecodeJSONAmongOthers[T any](data []byte, into *T) (others []string, err error) {
	err = decodeJSON(data, into, &others)
	return others, err
}

func decodeJSON[T any](data []byte, into *T, others *[]string) error {
	data, err := Decode(data)
	if err != nil {
		return err
	}
	if err := checkSyntax(data); err != nil {
		return err
	}
	c := checker{data: data, tokens: json.NewDecoder(bytes.NewReader(data)), others: others}
	c.tokens.UseNumber()
	if err := c.value(reflect.TypeFor[T](), "", false); err != nil {
		return err
	}
	return json.Unmarshal(data, into)
}

func checkSyntax(data []byte) error {
	if len(bytes.TrimSpace(data)) == 0 {
		return errors.New("it is empty, and should hold JSON")
	}
	var syntax *json.SyntaxError
	if err := json.Unmarshal(data, new(json.RawMessage)); !errors.As(err, &syntax) {
		return err
	}
	at := max(int(syntax.Offset)-1, 0)
	cause := Safe(syntax.Error())
	switch before := bytes.TrimSpace(data[:at]); {
	case strings.HasPrefix(cause, "unexpected end"):
	case data[at] == '/' || data[at] == '#':
		cause = "JSON has no comments; remove this one"
	case (data[at] == '}' || data[at] == ']') && bytes.HasSuffix(before, []byte(",")):
		at, cause = bytes.LastIndexByte(data[:at], ','), "JSON allows no comma after the last entry; remove it"
	case data[at] == '\'' || bytes.HasPrefix(data[at:], []byte("“")):
		cause = `JSON needs plain double quotes (")`
	}
	return fmt.Errorf("%s: %s", position(data, at), cause)
}

func position(data []byte, at int) string {
	lineStart := bytes.LastIndexByte(data[:at], '\n') + 1
	return fmt.Sprintf("line %d, column %d", bytes.Count(data[:at], []byte("\n"))+1, utf8.RuneCount(data[lineStart:at])+1)
}

// A checker walks valid JSON beside the type that will receive it.
type checker struct {
	data   []byte
	tokens *json.Decoder
	// others collects unknown keys; if it is nil, they are refused.
	others *[]string
}

var (
	anything    = reflect.TypeFor[json.RawMessage]()
	unmarshaler = reflect.TypeFor[json.Unmarshaler]()
)

// next returns the next token and where it starts.
func (c *checker) next() (json.Token, int, error) {
	rest := c.data[c.tokens.InputOffset():]
	at := len(c.data) - len(bytes.TrimLeft(rest, " \t\r\n,:"))
	token, err := c.tokens.Token()
	return token, at, err
}

func (c *checker) fault(at int, path, cause string) error {
	if path != "" {
		cause = Safe(path) + ": " + cause
	}
	return fmt.Errorf("%s: %s", position(c.data, at), cause)
}

func (c *checker) value(t reflect.Type, path string, nullable bool) error {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() == reflect.Interface || reflect.PointerTo(t).Implements(unmarshaler) {
		t = anything
	}
	token, at, err := c.next()
	if err != nil || token == nil && nullable {
		return err
	}
	found := describeToken(token)
	if t != anything && found != describeType(t) {
		return c.fault(at, path, fmt.Sprintf("expected %s, found %s", describeType(t), found))
	}
	switch token {
	case json.Delim('{'):
		return c.object(t, path)
	case json.Delim('['):
		return c.list(t, path, at)
	}
	if number, ok := token.(json.Number); ok && t != anything && !fits(number, t) {
		return c.fault(at, path, fmt.Sprintf("%.40s is out of range, or not whole where it must be", number))
	}
	return nil
}

func fits(number json.Number, t reflect.Type) bool {
	if t.Kind() == reflect.Float64 {
		_, err := number.Float64()
		return err == nil
	}
	return json.Unmarshal([]byte(number), reflect.New(t).Interface()) == nil
}

func (c *checker) object(t reflect.Type, path string) error {
	seen := map[string]bool{}
	for c.tokens.More() {
		token, at, err := c.next()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		if seen[key] {
			return c.fault(at, path, fmt.Sprintf("key %.60q appears twice; keep one", key))
		}
		seen[key] = true
		member, err := memberType(t, key)
		if err != nil && c.others != nil && c.isUsersOwn(key, t) {
			member, *c.others = anything, append(*c.others, key)
		} else if err != nil {
			return c.fault(at, path, err.Error())
		}
		if err := c.value(member, strings.TrimPrefix(path+"."+key, "."), true); err != nil {
			return err
		}
	}
	_, err := c.tokens.Token()
	return err
}

func (c *checker) list(t reflect.Type, path string, at int) error {
	element, n := anything, 0
	if t != anything {
		element = t.Elem()
	}
	for ; c.tokens.More(); n++ {
		if err := c.value(element, fmt.Sprintf("%s[%d]", path, n), false); err != nil {
			return err
		}
	}
	if t.Kind() == reflect.Array && n != t.Len() {
		return c.fault(at, path, fmt.Sprintf("expected %d values, found %d", t.Len(), n))
	}
	_, err := c.tokens.Token()
	return err
}

func memberType(t reflect.Type, key string) (reflect.Type, error) {
	if t == anything {
		return anything, nil
	}
	if t.Kind() == reflect.Map {
		return t.Elem(), nil
	}
	fields := fieldsOf(t)
	if member, known := fields[key]; known {
		return member, nil
	}
	keys := slices.Sorted(maps.Keys(fields))
	if guess := Closest(key, keys); guess != "" {
		return nil, fmt.Errorf("unknown key %.60q; did you mean %q?", key, guess)
	}
	return nil, fmt.Errorf("unknown key %.60q; the keys are %s", key, strings.Join(keys, ", "))
}

func fieldsOf(t reflect.Type) map[string]reflect.Type {
	fields := map[string]reflect.Type{}
	for _, field := range reflect.VisibleFields(t) {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" && name != "-" {
			fields[name] = field.Type
		}
	}
	return fields
}

// isUsersOwn reports whether the unknown key that was just read is no slip: it is near no real key, or
// it starts with an underscore or holds text or an object, as no real key does.
func (c *checker) isUsersOwn(key string, t reflect.Type) bool {
	guess := Closest(key, slices.Sorted(maps.Keys(fieldsOf(t))))
	value := bytes.TrimLeft(c.data[c.tokens.InputOffset():], " \t\r\n:")
	return guess == "" || !strings.EqualFold(guess, key) && (key[0] == '_' || value[0] == '"' || value[0] == '{')
}

func describeToken(token json.Token) string {
	switch token {
	case nil:
		return "null"
	case json.Delim('{'):
		return "an object"
	case json.Delim('['):
		return "a list"
	}
	if _, ok := token.(json.Number); ok {
		return "a number"
	}
	return describeType(reflect.TypeOf(token))
}

func describeType(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Struct, reflect.Map:
		return "an object"
	case reflect.Slice, reflect.Array:
		return "a list"
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	default:
		return "a number"
	}
}
