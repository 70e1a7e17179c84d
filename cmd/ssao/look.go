package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/load/matte"
	"github.com/ssao/ssao/ssao"
)

func (s *settings) addLook(g flagGroup) {
	o := &s.options
	g.add("exclude", "MATTE", matteList{&s.excludes},
		"pixels that neither cast nor receive: an image file, channel:NAME, or object:GLOB in the Cryptomatte; may be repeated")
	g.option("falloff", "F", number(&o.Falloff), "the share of the radius, at its far end, over which occluders fade out; 0 to 1")
	g.option("power", "P", positive(&o.Power), "raises the mask to this power; above 1 deepens it")
	g.option("fade", "NEAR,FAR", numbers(o.Fade[:]), "the depths between which occlusion fades to nothing")
	g.add("matte", "MATTE", matteList{&s.mattes}, "keeps occlusion only inside a matte, named as for --exclude; may be repeated")
	g.option("tint", "R,G,B", numbers(o.Tint[:]), "the linear colour of full occlusion, in --composite and a colour mask")
}

// matteList is a flag that may be repeated.
type matteList struct{ names *[]string }

func (l matteList) Type() string   { return "value" }
func (l matteList) String() string { return strings.Join(*l.names, " ") }

func (l matteList) Set(typed string) error {
	if slices.Contains([]string{"", stdio, "/dev/stdin", matte.ChannelPrefix, matte.ObjectPrefix}, typed) {
		return errors.New("name an image file, channel:NAME or object:GLOB")
	}
	*l.names = append(*l.names, typed)
	return nil
}

// flagValues returns what would have to be typed after a flag, once for each time that it is given.
func flagValues(f *pflag.Flag) []string {
	switch v := f.Value.(type) {
	case matteList:
		return *v.names
	case numbers: // whose String is "0" when all are
		return []string{strings.ReplaceAll(strings.Trim(fmt.Sprint([]float64(v)), "[]"), " ", ",")}
	}
	return []string{f.Value.String()}
}

// flagWords spells a flag as a shell would take it.
func flagWords(f *pflag.Flag) (words []string) {
	for _, v := range flagValues(f) {
		if f.Value.Type() != "bool" {
			words = append(words, "--"+f.Name, shellWord(v))
		} else if v == "true" {
			words = append(words, "--"+f.Name)
		}
	}
	return words
}

// matteFiles lists the mattes that are files, as they were typed.
func (s *settings) matteFiles() []string {
	return slices.DeleteFunc(slices.Concat(s.excludes, s.mattes), func(name string) bool { return !matte.IsFile(name) })
}

// checkMattes refuses a render that could not be read again for the mattes in it.
func (s *settings) checkMattes() error {
	if len(s.matteFiles()) == len(s.excludes)+len(s.mattes) {
		return nil
	}
	return refusePipes("a matte in the render", &s.source.Depth, &s.source.Position)
}

// addMattes reads a frame's mattes into its options and, for --channels rgba, the beauty's alpha into g.
func (s *settings) addMattes(ctx context.Context, o *ssao.Options, source gbuffer.Source, g *gbuffer.GBuffer, number int) (err error) {
	reader := matte.NewReader(source, g)
	if o.Exclude, err = reader.Union(ctx, matte.OfFrame(s.excludes, number)); err == nil {
		o.Matte, err = reader.Union(ctx, matte.OfFrame(s.mattes, number))
	}
	if err == nil && s.channels == ssao.RGBA && !source.WantColor && !isPipe(cmp.Or(source.Depth, source.Position)) {
		g.Alpha, err = reader.ColorAlpha(ctx)
	}
	return errors.Join(err, reader.Close())
}
