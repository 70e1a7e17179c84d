#!/usr/bin/env bash
# Writes a mask beside every render under a folder, one render on each core. Run it again to resume.
# It is for unrelated stills; give a shot to ssao as one sequence, so that its frames share a radius.
# usage: parallel.sh FOLDER [ssao flags]
set -euo pipefail
folder=$1
shift

find "$folder" -type f -iname '*.exr' ! -name '*.ao.*' -print0 |
	parallel --null --quote ssao --threads 1 --skip-existing "$@" --depth {}
