"""Arrays as the bytes of files that the program reads."""
from __future__ import annotations

import io
from typing import Any, Iterator

import numpy as np
from numpy.typing import NDArray

MAX_CHANNELS = 4
CHUNK_BYTES = 1 << 18  # stays in the CPU's cache between being converted and being sent


def checked(name: str, value: object) -> NDArray[Any]:
    """Return value as H x W, H x W x C or C x H x W numbers, without a copy where it is an array."""
    try:
        array = np.asarray(value)
    except (TypeError, ValueError, RuntimeError) as error:  # PyTorch raises the last for a tensor with gradients
        raise ValueError(f"{name} does not convert to an array: {error}") from error
    if array.dtype.kind not in "fiub":
        raise ValueError(f"{name} must hold floats or integers, not {array.dtype}")
    if np.ma.isMaskedArray(value):
        array = np.where(np.ma.getmaskarray(value), np.float32("nan"), array)  # type: ignore[arg-type]
    shape = array.shape
    while array.ndim > 3 and array.shape[0] == 1:  # a batch of one
        array = array[0]
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[..., 0]
    elif array.ndim == 3 and array.shape[0] == 1 and array.shape[2] != 3:
        array = array[0]
    if array.size == 0 or array.ndim not in (2, 3) or array.ndim == 3 and min(array.shape[::2]) > MAX_CHANNELS:
        raise ValueError(f"{name} has the shape {shape}; give one image as H x W, H x W x C or C x H x W")
    return array


def is_ambiguous(array: NDArray[Any]) -> bool:
    """Report whether the first axis could be the channels as well as the last."""
    return array.ndim == 3 and max(array.shape[::2]) <= MAX_CHANNELS


def stored_type(name: str, array: NDArray[Any]) -> np.dtype[Any]:
    """Keep a type that tells how coarse the values are, or that they span its range."""
    if array.dtype.name in ("float16", "uint8", "uint16"):
        return array.dtype
    if array.dtype.kind in "iu" and array.min() >= 0:
        if name.endswith("depth") and array.max() < 1 << 32:
            return np.dtype(np.uint32)
        if 1 < array.max() <= 255:  # as from a list of 8-bit values
            return np.dtype(np.uint8)
    return np.dtype(np.float32)


def chunks(name: str, array: NDArray[Any]) -> Iterator[memoryview]:
    """Yield a .npy file in pieces, in the order in which the array lies in memory."""
    kind, fortran = stored_type(name, array), False
    if is_ambiguous(array):
        yield _small_image(name, array, kind).data
        return
    if array.ndim == 3 and array.shape[2] <= MAX_CHANNELS < array.shape[1] and array[..., 0].flags.c_contiguous:
        array = np.moveaxis(array, 2, 0)
    elif array.ndim == 3 and array.shape[0] <= MAX_CHANNELS < array.shape[1] and array.strides[0] == array.itemsize \
            and not array.flags.f_contiguous:
        array = np.moveaxis(array, 0, 2)
    else:
        fortran = array.flags.f_contiguous and not array.flags.c_contiguous
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": kind.str, "fortran_order": fortran, "shape": array.shape})
    yield header.getbuffer()
    array = array.T if fortran else array
    for rows in list(array) if array.ndim == 3 and len(array) <= MAX_CHANNELS else [array]:
        step = max(1, CHUNK_BYTES // (rows[0].size * kind.itemsize))
        for top in range(0, len(rows), step):
            with np.errstate(over="ignore"):  # too far for a float is the background
                chunk = np.ascontiguousarray(rows[top:top + step], kind)
            yield chunk.reshape(-1).view(np.uint8).data


def _small_image(name: str, array: NDArray[Any], kind: np.dtype[Any]) -> NDArray[np.uint8]:
    """Return H x W x 3 as a PFM file, since a .npy of so few rows could as well be C x H x W."""
    height, width, channels = array.shape
    if channels != 3:
        raise ValueError(f"{name} has the shape {array.shape}; give so small an image as H x W or H x W x 3")
    values = array / np.iinfo(kind).max if kind.kind == "u" else array
    return np.frombuffer(f"PF\n{width} {height}\n-1\n".encode() + values[::-1].astype("<f4").tobytes(), np.uint8)
