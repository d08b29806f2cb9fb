"""What the commands share in reading arguments and talking to a terminal."""

import io
import sys
from pathlib import Path
from typing import IO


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
