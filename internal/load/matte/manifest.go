package matte

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/bits"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/ssao/ssao/internal/text"
)

// maxManifestBytes holds some millions of names.
const maxManifestBytes = 256 << 20

// objectID is the bits of the float32 that stands for an object.
type objectID uint32

// String is the form in which an object without a name can be asked for.
func (id objectID) String() string { return fmt.Sprintf("<%08x>", uint32(id)) }

func parseID(name string) (objectID, bool) {
	n, err := strconv.ParseUint(strings.Trim(name, "<>"), 16, 32)
	return objectID(n), err == nil && strings.EqualFold(name, objectID(n).String())
}

// idOfHash is the specification's uint32_to_float32, which keeps clear of denormals, infinities and NaN.
func idOfHash(hash uint32) objectID {
	if exponent := hash >> 23 & 0xff; exponent == 0 || exponent == 0xff {
		hash ^= 1 << 23
	}
	return objectID(hash)
}

func idOfName(name string) objectID { return idOfHash(murmur3([]byte(name))) }

// murmur3 is Austin Appleby's MurmurHash3_x86_32, with a seed of 0.
func murmur3(data []byte) (h uint32) {
	scramble := func(block []byte) uint32 {
		return bits.RotateLeft32(binary.LittleEndian.Uint32(block)*0xcc9e2d51, 15) * 0x1b873593
	}
	length := uint32(len(data))
	for ; len(data) >= 4; data = data[4:] {
		h = bits.RotateLeft32(h^scramble(data), 13)*5 + 0xe6546b64
	}
	var tail [4]byte
	copy(tail[:], data)
	h ^= scramble(tail[:]) ^ length
	h = (h ^ h>>16) * 0x85ebca6b
	h = (h ^ h>>13) * 0xc2b2ae35
	return h ^ h>>16
}

// manifest gives each name's ID.
type manifest map[string]objectID

func parseManifest(data []byte) (manifest, error) {
	if decoded, err := text.Decode(data); err == nil { // a stray byte in one name need not cost the rest
		data = decoded
	}
	var hashes map[string]string
	if err := json.Unmarshal(data, &hashes); err != nil {
		return nil, errors.New("it is not a JSON object of names and hashes")
	}
	m := make(manifest, len(hashes))
	for name, hex := range hashes {
		hash, err := strconv.ParseUint(hex, 16, 32)
		if err != nil {
			return nil, errors.New("a hash in it is not 8 hexadecimal digits")
		}
		m[name] = idOfHash(uint32(hash))
	}
	return m, nil
}

// readSidecar reads a manifest that an image's header names. No path or link leads out of the image's folder.
func readSidecar(image, name string) ([]byte, error) {
	if name = filepath.FromSlash(name); !filepath.IsLocal(name) {
		return nil, errors.New("it is outside the image's folder")
	}
	folder, err := os.OpenRoot(filepath.Dir(image))
	if err != nil {
		return nil, err
	}
	defer func() { _ = folder.Close() }() // it was only read
	info, err := folder.Stat(name)
	if err != nil {
		return nil, cmp.Or(errors.Unwrap(err), err)
	}
	if !info.Mode().IsRegular() || info.Size() > maxManifestBytes {
		return nil, fmt.Errorf("it is not a plain file of at most %d MiB", maxManifestBytes>>20)
	}
	return folder.ReadFile(name)
}

// matching returns the IDs of the object of that very name or, failing that, of those that fit it as a glob.
func (m manifest) matching(glob string) (ids []objectID) {
	if id, ok := m[glob]; ok {
		return []objectID{id}
	}
	// Names are often paths, and * should reach down them, so the slashes are hidden from path.Match.
	const slash = "\x00"
	glob = strings.NewReplacer("/", slash, `\[`, `\[`, "[!", "[^").Replace(glob)
	for name, id := range m {
		if ok, _ := path.Match(glob, strings.ReplaceAll(name, "/", slash)); ok { // a malformed glob matches nothing
			ids = append(ids, id)
		}
	}
	return ids
}

// nameOf returns a name that stands for the ID and no other.
func (m manifest) nameOf(id objectID) string {
	var names []string
	for name, other := range m {
		if _, looksLikeID := parseID(name); other == id && !looksLikeID && text.Safe(name) == name {
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		return id.String()
	}
	return slices.Min(names)
}

// nearest lists the few names that are most like a word: a misspelling first, then by the pairs of letters they share.
func nearest(word string, names []string) string {
	const shown = 5
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	word = strings.ToLower(word)
	likeness := map[string]float64{}
	for _, name := range names {
		lower, shared := strings.ToLower(name), 0
		for i := 1; i < len(word); i++ {
			if strings.Contains(lower, word[i-1:i+1]) {
				shared++
			}
		}
		likeness[name] = float64(shared) + 1/float64(2+len(name))
	}
	if misspelt := text.Closest(word, names); misspelt != "" {
		likeness[misspelt] += float64(len(word))
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(likeness[b], likeness[a]) })
	var quoted []string
	for _, name := range names[:min(len(names), shown)] {
		quoted = append(quoted, fmt.Sprintf("%.120q", name))
	}
	return strings.Join(quoted, ", ")
}

func (m manifest) names() []string { return slices.Collect(maps.Keys(m)) }
