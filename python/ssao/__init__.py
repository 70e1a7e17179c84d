"""Ambient occlusion from depth and normals in NumPy arrays.

Each call runs the ssao program, whose flags are keyword arguments with underscores for dashes.
"""
from __future__ import annotations

import json
import warnings
from dataclasses import dataclass
from typing import Any, Mapping

import numpy as np
from numpy.typing import NDArray

from ._call import Call, Error, Flag, Image

__all__ = ["Error", "InputWarning", "Result", "compute", "inspect", "occlusion"]


class InputWarning(UserWarning):
    """Something in the arrays or the flags looks wrong."""


@dataclass(frozen=True, eq=False)
class Result:
    """What compute makes. Images that were not asked for are None."""

    mask: NDArray[np.float32]
    """H x W: 1 is open and 0 is occluded."""
    radius: float
    """The one that was used, in scene units, or 0 for a method that has none."""
    notes: tuple[str, ...]
    """What had to be assumed or mended."""
    bent_normal: NDArray[np.float32] | None = None
    """H x W x 3: the mean open direction, with x right, y up and z toward the camera."""
    bounce: NDArray[np.float32] | None = None
    """H x W x 3: the linear colour that bleeds from the occluders."""
    composite: NDArray[np.float32] | None = None
    """H x W x 3, or 4 with alpha: the linear colour times the mask."""
    edges: NDArray[np.float32] | None = None
    """H x W: the voxel model's edge lines."""


def occlusion(depth: Image, normal: Image | None = None, **flags: Flag) -> NDArray[np.float32]:
    """Return the H x W mask, where 1 is open and 0 is occluded.

    depth is H x W, and normal is H x W x 3 or 3 x H x W. Their conventions and the camera are worked out from
    the pixels; with depth alone, give fov or intrinsics. Wrong arguments raise ValueError.
    """
    return _compute(depth, normal, [], flags).mask


def compute(depth: Image, normal: Image | None = None, *, bent_normal: bool = False, bounce: bool = False,
            composite: bool = False, edges: bool = False, **flags: Flag) -> Result:
    """Return the mask, the radius, the notes and the images asked for. Bounce and composite need color."""
    asked = {"bent_normal": bent_normal, "bounce": bounce, "composite": composite, "edges": edges}
    return _compute(depth, normal, [name for name, wanted in asked.items() if wanted], flags)


def inspect(depth: Image, normal: Image | None = None, **flags: Flag) -> dict[str, Any]:
    """Return what was understood of the arrays, and from where, as `ssao inspect --json` prints it."""
    with Call({"depth": depth, "normal": normal, **flags}, pipes=False) as call:
        understood: dict[str, Any] = json.loads(call.run(["inspect", "--json"]), object_hook=call.name_file)
        return understood


def _compute(depth: Image, normal: Image | None, extras: list[str], flags: Mapping[str, Flag]) -> Result:
    with Call({"depth": depth, "normal": normal, **flags}, pipes=True) as call:
        files = {name: call.folder / f"{name}.out.npy" for name in ["output", *extras]}
        outputs = [f"--{name.replace('_', '-')}={path}" for name, path in files.items()]
        record = json.loads(call.run(["--json", "--bit-depth=32", *outputs]))
        images = {name: np.load(path) for name, path in files.items()}
    for warning in call.said("warning"):
        warnings.warn(warning, InputWarning, stacklevel=3)
    return Result(images.pop("output"), float(record.get("radius", 0)), tuple(call.said("note")), **images)
