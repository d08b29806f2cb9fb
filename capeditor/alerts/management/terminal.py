"""What the commands share in reading arguments and talking to a terminal."""

import io
import sys
import time
from pathlib import Path
from typing import IO

from django.core.management.base import OutputWrapper


def open_input(name: str) -> IO[bytes]:
    """A stream that can be rewound, also when it comes through a pipe."""
    stream = sys.stdin.buffer if name == "-" else Path(name).open("rb")  # noqa: SIM115
    if stream.seekable():
        return stream
    with stream:
        return io.BytesIO(stream.read())


def printable(line: str) -> str:
    """A file's own text must neither break the line nor steer the terminal."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in line)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class Progress:
    """One line that renews itself on a terminal; in a log, a line every few seconds."""

    def __init__(self, stream: OutputWrapper) -> None:
        self._stream = stream
        self._in_place = stream.isatty()
        self._pause = 0.2 if self._in_place else 2
        self._due = 0.0

    def show(self, text: str) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + self._pause
            self._stream.write(text, style_func=str, ending="\r" if self._in_place else "\n")
            self._stream.flush()

    def clear(self) -> None:
        if self._in_place:
            self._stream.write("\x1b[K", style_func=str, ending="")
            self._stream.flush()
