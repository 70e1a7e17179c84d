#!/usr/bin/env bash
# Makes a movie of a shot's occlusion, to check it for flicker. No mask is written to disk.
# usage: movie.sh 'shot.####.exr' OUTPUT.mp4 [ssao flags]
set -euo pipefail
shot=$1 movie=$2
shift 2

# H.264 needs even sides, and file: keeps a colon in the name from being read as a protocol.
ssao --depth "$shot" -o - --format png --compression none "$@" |
	ffmpeg -loglevel error -y -f image2pipe -c:v png -framerate "${FPS:-24}" -i - \
		-vf 'pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white' -pix_fmt yuv420p -crf 16 "file:$movie"
