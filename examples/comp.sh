#!/usr/bin/env bash
# Darkens a render with its occlusion, in oiiotool.
# usage: comp.sh BEAUTY DEPTH NORMAL OUTPUT [ssao flags]
set -euo pipefail
beauty=$1 depth=$2 normal=$3 output=$4
shift 4

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
ssao --depth "$depth" --normal "$normal" -o "$work/mask.exr" "$@"

# Multiply R, G and B, then paste them back so that alpha and any other channels stay.
# To grade the mask, add for instance --powc 1.5 before --mul.
oiiotool --wildcardoff --evaloff \
	-i "$beauty" --ch R,G,B \
	-i "$work/mask.exr" --ch Y,Y,Y --mul \
	-i "$beauty" --paste +0+0 -o "$output"
