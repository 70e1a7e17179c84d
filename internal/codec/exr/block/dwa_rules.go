package block

import (
	"bytes"
	"errors"
	"slices"
	"strings"
)

type scheme uint8

const (
	plainScheme scheme = iota
	lossyScheme
	runsScheme
)

// rule is stored as its suffix, a zero, a byte of colour<<4 | scheme<<2 | anyCase, and its type.
type rule struct {
	suffix  string
	colour  uint8 // 1 to 3 for red, green and blue
	scheme  scheme
	anyCase bool
	kind    Type
}

var errRules = errors.New("the channel rules are invalid")

// legacyRules hold for chunks older than version 2, which store none.
var legacyRules = func() (stored []byte) {
	for colour, suffixes := range []string{"y by ry", "r red", "g grn green", "b blu blue"} {
		for suffix := range strings.FieldsSeq(suffixes) {
			for _, t := range []Type{Half, Float} {
				stored = append(append(stored, suffix...), 0, byte(colour)<<4|byte(lossyScheme)<<2|1, byte(t))
			}
		}
	}
	for t := range Float + 1 {
		stored = append(stored, 'a', 0, byte(runsScheme)<<2|1, byte(t))
	}
	return stored
}()

func parseRules(stored []byte) ([]rule, error) {
	var rules []rule
	for len(stored) > 0 {
		suffix, rest, _ := bytes.Cut(stored, []byte{0})
		if len(rest) < 2 {
			return nil, errRules
		}
		r := rule{string(suffix), rest[0] >> 4, scheme(rest[0] >> 2 & 3), rest[0]&1 != 0, Type(rest[1])}
		if r.colour > 3 || r.scheme > runsScheme || r.kind > Float || r.kind == Uint && r.scheme == lossyScheme {
			return nil, errRules
		}
		rules, stored = append(rules, r), rest[2:]
	}
	return rules, nil
}

func (r rule) matches(suffix string, t Type) bool {
	return t == r.kind && (suffix == r.suffix || r.anyCase && strings.EqualFold(suffix, r.suffix))
}

// dwaPlan is what a chunk's rules make of the channels. It is kept, since every chunk repeats them.
type dwaPlan struct {
	rules    []byte
	channels []Channel
	schemes  []scheme
	groups   []lossyGroup // in stored order: the colour triples, then the other lossy channels
}

// lossyGroup is one channel, or red, green and blue stored as luma and chroma.
type lossyGroup struct {
	channels  []int
	layer     string
	ambiguous bool
}

func (g lossyGroup) anyOf(wanted []bool) bool {
	return slices.ContainsFunc(g.channels, func(c int) bool { return wanted[c] })
}

func (p *dwaPlan) prepare(stored []byte, channels []Channel) error {
	if bytes.Equal(stored, p.rules) && slices.Equal(channels, p.channels) {
		return nil
	}
	rules, err := parseRules(stored)
	if err != nil {
		return err
	}
	*p = dwaPlan{schemes: make([]scheme, len(channels))}
	grouped := make([]bool, len(channels))
	for _, g := range p.classify(rules, channels) {
		if !sampledAlike(g.channels, channels) {
			continue
		}
		for _, c := range g.channels {
			if p.schemes[c] != lossyScheme || grouped[c] {
				return errRules
			}
			grouped[c] = true
		}
		p.groups = append(p.groups, g)
	}
	markAmbiguous(p.groups)
	for c, s := range p.schemes {
		if s == lossyScheme && !grouped[c] {
			p.groups = append(p.groups, lossyGroup{channels: []int{c}})
		}
	}
	p.rules, p.channels = slices.Clone(stored), channels
	return nil
}

// classify sets the schemes, and returns each layer's red, green and blue, with -1 for those it lacks.
func (p *dwaPlan) classify(rules []rule, channels []Channel) []lossyGroup {
	var layers []lossyGroup
	place := map[string]int{}
	for i, c := range channels {
		dot := strings.LastIndexByte(c.Name, '.')
		layer, suffix := c.Name[:max(0, dot)], c.Name[dot+1:]
		if _, seen := place[layer]; !seen {
			place[layer] = len(layers)
			layers = append(layers, lossyGroup{channels: []int{-1, -1, -1}, layer: layer})
		}
		for _, r := range rules {
			if r.matches(suffix, c.Type) {
				if p.schemes[i] = r.scheme; r.colour > 0 {
					layers[place[layer]].channels[r.colour-1] = i
				}
			}
		}
	}
	return layers
}

func sampledAlike(triple []int, channels []Channel) bool {
	return slices.Min(triple) >= 0 && !slices.ContainsFunc(triple, func(c int) bool {
		return channels[c].XSampling != channels[triple[0]].XSampling || channels[c].YSampling != channels[triple[0]].YSampling
	})
}

// markAmbiguous finds triples that could be mistaken for each other. OpenEXR's C library orders them
// by their layer's first channel and its older C++ library by their layer's name, and a file does not
// say which wrote it. They differ, for one, on AO.R, AO.G, AO.B beside R, G, B with no A.
func markAmbiguous(triples []lossyGroup) {
	byName := slices.Clone(triples)
	slices.SortFunc(byName, func(a, b lossyGroup) int { return strings.Compare(a.layer, b.layer) })
	for i := range triples {
		triples[i].ambiguous = triples[i].layer != byName[i].layer
	}
}
