#!/usr/bin/env bash
#SBATCH --job-name=ssao
# Shares a shot among the tasks of a job array: of N tasks, each takes every Nth frame.
# The masks have the same bits as those of one run. Submit it again to redo only what is missing.
# usage: sbatch --array=0-9 --cpus-per-task=4 slurm-array.sh FIRST LAST 'shot.####.exr' [ssao flags]
set -euo pipefail
first=$1 last=$2 shot=$3
shift 3

# Tasks are not numbered by frame, since Slurm's default limit on an index is 1000. 10# reads 0010 as ten.
start=$((${first%%[0-9]*}10#${first#-} + SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN))
if [ "$start" -le "$last" ]; then
	ssao --depth "$shot" --frames "$start-${last}x$SLURM_ARRAY_TASK_COUNT" \
		--threads "${SLURM_CPUS_PER_TASK:-1}" --skip-existing "$@"
fi
