"""One run of the program: its arguments, its files and its messages."""
from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Iterable, Mapping, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _pipes

Image = Union[ArrayLike, "os.PathLike[str]"]
Flag = Union[Image, Sequence[Image], Mapping[str, object], None]

PASSES = ("depth", "normal", "position", "color", "back_depth")
MATTES = ("matte", "exclude")
DOCUMENTS = ("camera", "occluders", "settings")
EXTRAS = ("bent_normal", "bounce", "composite", "edges")
# These choose files and messages, which are the package's business.
RESERVED = ("output", "format", "compression", "bit_depth", "channels", "merge", "preview", "frames", "context",
            "skip_existing", "json", "quiet", "help", "help_all", "version")
REFUSALS = (1, 2)  # the exit codes for bad input and bad flags


class Error(RuntimeError):
    """The program is missing, or was killed."""


def program() -> str:
    bundled = Path(__file__).with_name("ssao.exe" if os.name == "nt" else "ssao")
    return os.environ.get("SSAO_PROGRAM") or str(bundled)


class Call:
    """Holds the files of one run, and removes them at the end of a with statement."""

    def __init__(self, flags: Mapping[str, Flag], pipes: bool) -> None:
        self._flags, self._may_pipe = flags, pipes and _pipes.available()
        self._pipes: list[_pipes.Pipe] = []
        self._names: dict[str, str] = {}  # of the arguments, by the paths that stand for them
        self._lines: list[str] = []

    def __enter__(self) -> Call:
        # Unlike TemporaryDirectory, this is not removed when a forked child exits.
        self.folder = Path(tempfile.mkdtemp(prefix="ssao-"))
        return self

    def __exit__(self, *_: object) -> None:
        for pipe in self._pipes:
            pipe.close()
        shutil.rmtree(self.folder, ignore_errors=True)

    def run(self, arguments: list[str]) -> bytes:
        """Return the program's standard output, or raise what it says."""
        if self._flags["depth"] is None and self._flags.get("position") is None:
            raise ValueError("depth is None; give depth, or position in its place")
        for name, value in self._flags.items():
            arguments = arguments + [f"--{name.replace('_', '-')}={word}" for word in self._words(name, value)]
        out, err = self.folder / "out", self.folder / "err"
        with open(out, "wb") as stdout, open(err, "wb") as stderr:
            try:
                process = subprocess.Popen([program(), *arguments], stdin=subprocess.DEVNULL, stdout=stdout,
                                           stderr=stderr, pass_fds=[pipe.reader.fileno() for pipe in self._pipes])
            except OSError as error:
                raise Error(f"cannot run {program()}: {error.strerror}; install the wheel for this platform, "
                            "or set SSAO_PROGRAM to the ssao program") from error
        try:
            _pipes.feed(self._pipes, process)
            code = process.wait()
        finally:
            process.kill()
            process.wait()
        self._lines = err.read_text("utf-8", "replace").splitlines()
        if code == 0:
            return out.read_bytes()
        if code not in REFUSALS or not self.said("ssao"):
            raise Error("\n".join([f"the ssao program ended with status {code}", *self._lines[:5]]))
        message = self.said("ssao")[-1]
        raise (MemoryError if re.search(r"needs about \S+ of memory", message) else ValueError)(message)

    def said(self, kind: str) -> list[str]:
        """Return the program's lines of one kind, with arguments named as in Python."""
        def rename(match: re.Match[str]) -> str:
            return self._names.get(match[0]) or match[0][2:].replace("-", "_")
        paths = [re.escape(path) for path in sorted(self._names, key=len, reverse=True)]
        pattern = "|".join([*paths, r"(?<![\w/-])--[a-z][a-z-]*"])
        return [re.sub(pattern, rename, line[len(kind) + 2:]) for line in self._lines if line.startswith(kind + ": ")]

    def name_file(self, entry: dict[str, Any]) -> dict[str, Any]:
        """Put an argument's name in place of its temporary file in a JSON object."""
        if entry.get("file") in self._names:
            entry["file"] = self._names[entry["file"]]
        return entry

    def _words(self, name: str, value: object) -> list[str]:
        """Spell a value, once for each time that its flag is given."""
        if name in EXTRAS:
            raise ValueError(f"{name} is one of the images of ssao.compute")
        if name in RESERVED or not re.fullmatch(r"[a-z][a-z0-9_]*", name):
            raise ValueError(f"{name} is not an argument in Python")
        if value is None:
            return []
        if isinstance(value, (str, os.PathLike)):
            return [os.fsdecode(value)]
        if name in MATTES and isinstance(value, (list, tuple)) and all(map(_is_matte, value)):
            return [word for matte in value for word in self._words(name, matte)]
        if name in PASSES + MATTES:
            return [self._image(name, value)]
        if name in DOCUMENTS and isinstance(value, Mapping):
            document = json.dumps(dict(value), default=lambda item: _numbers(name, item))
            return [self._file(name, [memoryview(document.encode())])]
        numbers = _numbers(name, value)
        return [",".join(str(n).lower() for n in (numbers if isinstance(numbers, list) else [numbers]))]

    def _image(self, name: str, value: object) -> str:
        array = _arrays.checked(name, value)
        if not (self._may_pipe and name in PASSES and not _arrays.is_ambiguous(array)):
            return self._file(name, _arrays.chunks(name, array))
        self._pipes.append(_pipes.Pipe(_arrays.chunks(name, array)))
        self._names[self._pipes[-1].path] = name
        return self._pipes[-1].path

    def _file(self, name: str, chunks: Iterable[memoryview]) -> str:
        path = str(self.folder / f"{name}-{len(self._names)}")
        with open(path, "wb") as file:
            file.writelines(chunks)
        self._names[path] = name
        return path


def _is_matte(item: object) -> bool:
    """Tell a matte in a list of them from a row in a list that is one."""
    return isinstance(item, (str, os.PathLike)) or np.ndim(item) >= 2  # type: ignore[arg-type]


def _numbers(name: str, value: object) -> object:
    """Return a number, a bool or nested lists of them."""
    array = np.asarray(value)
    if array.dtype.kind not in "fiub":
        raise ValueError(f"{name} cannot take a {type(value).__name__} that holds {array.dtype}")
    return array.tolist()
