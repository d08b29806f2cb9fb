"""How much input is read before it is refused."""

from typing import IO

from capeditor.cap.problems import InputError, gettext_noop

MEGABYTE = 1024 * 1024
MAX_MESSAGE_BYTES = 10 * MEGABYTE
MAX_BOUNDARY_BYTES = 200 * MEGABYTE
MAX_VERTICES = 500_000
MAX_TEXT_LENGTH = 20_000
MAX_DEPTH = 100
MAX_HEADLINE_LENGTH = 140

_USUAL_BYTES = 64 * 1024


def limit_size(size: int, limit: int = MAX_MESSAGE_BYTES) -> None:
    if size > limit:
        raise InputError(
            gettext_noop("The file is larger than the limit of %(limit)s MB."),
            limit=limit // MEGABYTE,
        )


def read_limited(stream: IO[bytes]) -> bytes:
    """A message or document, or one byte too many of it."""
    # Asking for all at once would set ten megabytes aside for each small file.
    start = stream.read(_USUAL_BYTES)
    if len(start) < _USUAL_BYTES:
        return start
    return start + stream.read(MAX_MESSAGE_BYTES + 1 - _USUAL_BYTES)


def limit_vertices(count: int) -> None:
    if count > MAX_VERTICES:
        raise InputError(
            gettext_noop("The shapes have more than the limit of %(limit)s points."),
            limit=f"{MAX_VERTICES:,}",
        )


def limit_text(text: str, name: str) -> None:
    if len(text) > MAX_TEXT_LENGTH:
        raise InputError(
            gettext_noop("The text of %(name)s is longer than the limit of %(limit)s characters."),
            name=name,
            limit=f"{MAX_TEXT_LENGTH:,}",
        )


def too_deep() -> InputError:
    return InputError(
        gettext_noop("The file is nested deeper than the limit of %(limit)s levels."),
        limit=MAX_DEPTH,
    )
