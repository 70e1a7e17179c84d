"""Feeding a process through pipes, which is faster than filling new files."""
from __future__ import annotations

import contextlib
import os
import selectors
import subprocess
import sys
from typing import Iterator

PIPE_BYTES = 1 << 20  # the most that Linux grants by default
POLL_SECONDS = 0.1


class Pipe:
    """Chunks on their way to the path that a child process opens."""

    def __init__(self, chunks: Iterator[memoryview]) -> None:
        self.reader, self.writer = (open(fd, mode, buffering=0) for fd, mode in zip(os.pipe(), ("rb", "wb")))
        self.path = f"/dev/fd/{self.reader.fileno()}"
        self._chunks, self._rest = chunks, memoryview(b"")
        if sys.platform == "linux":
            import fcntl
            with contextlib.suppress(OSError):  # a small pipe is only slower
                fcntl.fcntl(self.writer, getattr(fcntl, "F_SETPIPE_SZ", 1031), PIPE_BYTES)
            os.set_blocking(self.writer.fileno(), False)

    def send(self) -> bool:
        """Write what the pipe takes, and return whether there is more."""
        try:
            while True:
                self._rest = self._rest or next(self._chunks)
                self._rest = self._rest[os.write(self.writer.fileno(), self._rest):]
        except BlockingIOError:
            return True
        except (StopIteration, BrokenPipeError):  # the process says why it left
            return False

    def close(self) -> None:
        self.reader.close()
        self.writer.close()


def available() -> bool:
    return sys.platform == "linux" and os.path.isdir("/dev/fd")


def feed(pipes: list[Pipe], process: subprocess.Popen[bytes]) -> None:
    """Serve the pipes in whatever order they are read.

    Nothing waits for an end to close, since a fork in another thread may hold a copy of it.
    """
    with selectors.DefaultSelector() as selector:
        for pipe in pipes:
            pipe.reader.close()
            selector.register(pipe.writer, selectors.EVENT_WRITE, pipe)
        while selector.get_map() and process.poll() is None:
            for key, _ in selector.select(POLL_SECONDS):
                if not key.data.send():
                    selector.unregister(key.fileobj)
