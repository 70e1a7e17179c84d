"""Prints how much longer a 1080p call takes than the program takes to load and compute the same frame."""
from __future__ import annotations

import json
import statistics
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Callable

import numpy as np

import ssao
from ssao._call import program

RUNS = 21


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return (time.perf_counter() - start) * 1000


def main() -> None:
    """Time a floor and a wall, as arrays and as files that are already in the page cache."""
    down = (np.arange(1080, dtype="f4")[:, None] - 539.5) / 1663 + np.zeros(1920, "f4")
    depth = 1 / np.maximum(down, 1 / 8)
    normal = np.where((depth < 8)[..., None], np.array([0, 1, 0], "f4"), np.array([0, 0, 1], "f4"))
    with tempfile.TemporaryDirectory() as folder:
        np.save(Path(folder, "d.npy"), depth)
        np.save(Path(folder, "n.npy"), normal)
        words = [program(), "d.npy", "--normal=n.npy", "--fov=60", "--output=ao.npy", "--json"]
        command = partial(subprocess.run, words, cwd=folder, check=True, capture_output=True)
        for kind in ("float32", "float64"):
            call = partial(ssao.occlusion, depth.astype(kind), normal.astype(kind), fov=60)
            calls, stages = [], []
            for _ in range(RUNS):
                calls.append(milliseconds(call))
                seconds = json.loads(command().stdout)["seconds"]
                stages.append((seconds["total"] - seconds["write"]) * 1000)
            whole, own = statistics.median(calls), statistics.median(stages)
            print(f"{kind}: {whole:.0f} ms a call, {whole - own:.0f} more than loading and computing")


if __name__ == "__main__":
    main()
