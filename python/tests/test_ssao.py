"""Tests of the installed package, or of the source with PYTHONPATH and SSAO_PROGRAM set."""
from __future__ import annotations

import multiprocessing
import os
import tempfile
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from numpy.typing import NDArray

import ssao

# A floor one unit below the camera meets a wall four away. The normals are larger than a pipe.
HEIGHT, WIDTH, FOV, WALL = 270, 480, 60, 4
FOCAL = WIDTH / 2 / np.tan(np.radians(FOV / 2))
DOWN = (np.arange(HEIGHT)[:, None] + .5 - HEIGHT / 2) / FOCAL + np.zeros(WIDTH)
DEPTH = (1 / np.maximum(DOWN, 1 / WALL)).astype("f4")
FLOOR = DEPTH < WALL
NORMAL = np.where(FLOOR[..., None], [0, 1, 0], [0, 0, 1]).astype("f4")


def mask(depth: Any = DEPTH, normal: Any = NORMAL, **flags: Any) -> NDArray[np.float32]:
    flags = {"fov": FOV, "radius": .5, "quality": "draft", **flags}
    return ssao.occlusion(depth, normal, **flags)


def with_seed(seed: int) -> NDArray[np.float32]:
    return mask(seed=seed)


class Tensor:
    def __array__(self) -> Any:
        return DEPTH.reshape(1, 1, HEIGHT, WIDTH)


class Test(unittest.TestCase):
    def setUp(self) -> None:
        """Fail any test that leaves a file behind, or that warns."""
        folder = self.enterContext(tempfile.TemporaryDirectory())
        self.enterContext(mock.patch("tempfile.tempdir", folder))
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error")
        self.addCleanup(lambda: self.assertEqual([n for n in os.listdir(folder) if n.startswith("ssao")], []))

    def test_a_corner_matches_its_closed_form(self) -> None:
        got = mask(method="horizon", quality="normal")
        self.assertEqual((got.shape, got.dtype, got.flags.writeable), ((HEIGHT, WIDTH), np.float32, True))
        t = np.clip((1 - WALL * DOWN) / .5, 0, 1)  # a point of the wall's height above the floor, in radii
        want = 1 - (np.arccos(t) - t * np.sqrt(1 - t * t)) / np.pi
        near = ~FLOOR & (t < 1) & (abs(np.arange(WIDTH) - WIDTH / 2) < 100)
        self.assertLess(np.sqrt(np.mean((got - want)[near] ** 2)), .04)

    def test_every_layout_gives_the_same_mask(self) -> None:
        want, planar = mask(), np.ascontiguousarray(np.moveaxis(NORMAL, 2, 0))
        for name, (depth, normal) in {
            "double": (DEPTH.astype("f8"), NORMAL.astype("f8")),
            "big-endian, and signed integers": (DEPTH.astype(">f4"), NORMAL.astype("i8")),
            "Fortran": (np.asfortranarray(DEPTH), np.asfortranarray(NORMAL)),
            "planar": (DEPTH[None], planar),
            "a view of planar": (DEPTH[..., None], np.moveaxis(planar, 0, 2)),
            "a planar view": (DEPTH[::-1].copy()[::-1], np.moveaxis(NORMAL, 2, 0)),
            "slices of one array": (np.dstack([NORMAL, DEPTH])[..., 3], np.dstack([NORMAL, DEPTH])[..., :3]),
            "convertible": (Tensor(), NORMAL.tolist()),
        }.items():
            for pipes in (True, False):
                with self.subTest(name, pipes=pipes), mock.patch("os.path.isdir", return_value=pipes):
                    assert_array_equal(mask(depth, normal), want)

    def test_integers_are_read_as_in_a_file(self) -> None:
        want, millimetres, normal = mask(), np.round(DEPTH * 1000), np.round(NORMAL * 127.5 + 127.5)
        for depth_type, normal_type in (("u2", "u1"), ("i4", "i8")):
            got = mask(millimetres.astype(depth_type), normal.astype(normal_type), depth_scale=.001)
            self.assertLess(np.sqrt(np.mean((got - want) ** 2)), .01)

    def test_masked_and_huge_depth_is_background(self) -> None:
        want = mask(np.where(FLOOR, 0, DEPTH))
        assert_array_equal(mask(np.ma.masked_array(DEPTH, FLOOR)), want)
        assert_array_equal(mask(np.where(FLOOR, 1e300, DEPTH.astype("f8"))), want)

    def test_a_tiny_image(self) -> None:
        assert_allclose(mask(DEPTH[:3, :4], NORMAL[:3, :4], normal_space="view"), np.ones((3, 4)), atol=.01)

    def test_mattes_are_arrays_or_lists_of_them(self) -> None:
        left = np.broadcast_to(np.arange(WIDTH) < WIDTH / 2, DEPTH.shape)
        assert_allclose(mask(matte=left), np.where(left, mask(), 1), atol=1e-6)
        assert_allclose(mask(matte=[left, ~left * np.uint8(255)]), mask(), atol=1e-6)
        assert_allclose(mask(exclude=FLOOR), 1, atol=.01)

    def test_flags_take_python_values(self) -> None:
        want = mask(invert=False)
        assert_allclose(mask(invert=np.True_, seed=np.int64(0)), 1 - want, atol=1e-6)
        assert_allclose(mask(fov=None, intrinsics=(FOCAL, FOCAL, WIDTH / 2, HEIGHT / 2)), want, atol=1e-4)
        assert_array_equal(mask(fov=None, camera={"fov_x_deg": np.float32(FOV)}), want)
        with tempfile.TemporaryDirectory() as folder:
            np.save(path := Path(folder, "--depth é.npy"), DEPTH)
            assert_array_equal(mask(path), want)

    def test_compute_gives_the_other_images(self) -> None:
        color = np.where(FLOOR[..., None], [1., 0, 0], [0, 0, 1e5])
        result = ssao.compute(DEPTH, NORMAL, color=color, bent_normal=True, bounce=True, composite=True,
                              method="horizon", radius=.5, fov=FOV)
        assert result.bent_normal is not None and result.bounce is not None and result.composite is not None
        self.assertEqual((result.radius, result.edges), (.5, None))
        above = int(HEIGHT / 2 + FOCAL / WALL) - 5, WIDTH // 2
        self.assertGreater(result.bent_normal[above][1], .2)
        self.assertGreater(result.bounce[above][0], .1)
        assert_allclose(result.composite[:200], (color * result.mask[..., None])[:200], rtol=1e-5)

    def test_what_was_understood(self) -> None:
        self.assertRegex(" ".join(ssao.compute(DEPTH).notes), "assumed.* fov")
        found = ssao.inspect(DEPTH, NORMAL, fov=FOV)
        self.assertEqual((found["normal"]["file"], found["normal"]["space"]), ("normal", "view"))
        self.assertAlmostEqual(found["camera"]["fov_x_deg"], FOV)

    def test_warnings_point_at_the_caller(self) -> None:
        with self.assertWarnsRegex(ssao.InputWarning, "8") as caught:
            mask((DEPTH * 60).astype("u1"), None)
        self.assertEqual(caught.filename, __file__)

    def test_wrong_arguments(self) -> None:
        wrong: list[tuple[dict[str, Any], str]] = [
            ({"radius": -1}, "radius"), ({"radius": True}, "radius"), ({"radius": object()}, "radius"),
            ({"raduis": 1}, "raduis"), ({"depth_type": "far"}, "depth_type"), ({"output": "x.exr"}, "output"),
            ({"bounce": True}, "ssao.compute"), ({"depth": None}, "depth"), ({"depth": DEPTH[0]}, "shape"),
            ({"depth": DEPTH[:0]}, "shape"), ({"depth": DEPTH + 1j}, "complex"),
            ({"normal": NORMAL[1:]}, "^normal: .*size"),
            ({"normal": np.stack([NORMAL] * 2)}, "shape"), ({"camera": "absent.json"}, "absent.json"),
        ]
        for flags, naming in wrong:
            with self.subTest(naming), self.assertRaisesRegex(ValueError, naming):
                mask(**flags)

    def test_other_failures(self) -> None:
        self.assertRaises(MemoryError, mask, max_memory="1M")
        for program, naming in (("/absent/ssao", "SSAO_PROGRAM"), ("false", "status 1")):
            with mock.patch.dict(os.environ, SSAO_PROGRAM=program), self.assertRaisesRegex(ssao.Error, naming):
                mask()

    def test_threads_and_forked_workers(self) -> None:
        want = [with_seed(seed) for seed in range(4)]
        with ThreadPoolExecutor(4) as threads:
            assert_array_equal(list(threads.map(with_seed, range(4))), want)
        with multiprocessing.get_context("fork").Pool(2) as workers:
            assert_array_equal(workers.map(with_seed, range(4)), want)
