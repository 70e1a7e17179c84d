#!/usr/bin/env bash
# Darkens a render with its occlusion, in oiiotool.
# usage: comp.sh BEAUTY DEPTH NORMAL OUTPUT [ssao flags]
set -euo pipefail
beauty=$1 depth=$2 normal=$3 output=$4
shift 4

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# oiiotool makes a missing channel black, so look first. Blender's multilayer files have LAYER.Combined.R for R.
channels=$(oiiotool --wildcardoff --evaloff -i "$beauty" --printinfo | sed -n 's/^ *channel list: /, /p' | sed 's/ ([a-z0-9]*)//g')
if [[ $channels, != *", R,"* || $channels, != *", G,"* || $channels, != *", B,"* ]]; then
	if [[ ! $channels =~ ,\ ([^,]*\.Combined)\.R ]]; then
		echo "comp.sh: $beauty has no R, G and B, and no Combined pass; give the colour render first" >&2
		exit 1
	fi
	layer=${BASH_REMATCH[1]}
	oiiotool --wildcardoff --evaloff -i "$beauty" --ch "R=$layer.R,G=$layer.G,B=$layer.B,A=$layer.A" -o "$work/beauty.exr"
	beauty=$work/beauty.exr
fi

ssao --depth "$depth" --normal "$normal" -o "$work/mask.exr" "$@"

# Multiply R, G and B, then paste them back so that alpha and any other channels stay.
# To grade the mask, add for instance --powc 1.5 before --mul.
oiiotool --wildcardoff --evaloff \
	-i "$beauty" --ch R,G,B \
	-i "$work/mask.exr" --ch Y,Y,Y --mul \
	-i "$beauty" --paste +0+0 -o "$output"
