"""A Shapefile: shapes (.shp), their index (.shx), fields (.dbf), system (.prj), encoding (.cpg)."""

import codecs
import io
import re
import struct
import warnings
from collections.abc import Mapping

import shapefile

from capeditor.areas.importing.source import Record, Source
from capeditor.cap.problems import InputError, gettext_noop
from capeditor.cap.text import decode

REQUIRED = (".shp", ".shx", ".dbf")
SUFFIXES = {*REQUIRED, ".prj", ".cpg"}
# With no .cpg, byte 29 of the .dbf may name a code page.
CODE_PAGES = {
    0x01: "cp437", 0x02: "cp850", 0x03: "cp1252", 0x57: "cp1252", 0x58: "cp1252", 0x59: "cp1252",
    0x64: "cp852", 0x65: "cp866", 0x66: "cp865", 0xC8: "cp1250", 0xC9: "cp1251", 0xCA: "cp1254",
    0xCB: "cp1253", 0xCC: "cp1257",
}  # fmt: skip


def read_shapefile(parts: Mapping[str, bytes], encoding: str) -> Source:
    if missing := [suffix for suffix in REQUIRED if suffix not in parts]:
        raise InputError(
            gettext_noop("The Shapefile lacks its %(parts)s."), parts=", ".join(missing)
        )
    _refuse_cut_parts(parts)
    crs = decode(parts.get(".prj", b"")).strip()
    encoding = _stated_encoding(parts, encoding)
    records: list[Record] = []
    try:
        with warnings.catch_warnings(action="ignore"):
            files = {suffix[1:]: io.BytesIO(parts[suffix]) for suffix in REQUIRED}
            reader = shapefile.Reader(**files, encoding=encoding)
            if reader.numShapes != reader.numRecords:
                raise InputError(gettext_noop("The .shx and the .dbf are of different Shapefiles."))
            for position in range(len(reader)):
                # A deleted row keeps its place, and its shape.
                if (row := reader.record(position)) is not None:
                    shape = reader.shape(position)
                    geometry = shape.__geo_interface__ if shape.points else None
                    number, fields = position + 1, row.as_dict()
                    records.append(
                        Record(number=number, properties=fields, geometry=geometry, crs=crs)
                    )
    except InputError:
        raise
    except (shapefile.ShapefileException, struct.error, ValueError, LookupError) as error:
        raise _unreadable(error, len(records) + 1, encoding) from None
    return Source(records=records)


def _unreadable(error: Exception, number: int, encoding: str) -> InputError:
    if isinstance(error, UnicodeError) or "decode" in str(error):
        return InputError(
            gettext_noop(
                "The text of feature %(number)s is not %(encoding)s. "
                "Give the file's encoding, such as windows-1252."
            ),
            number=number,
            encoding=encoding,
        )
    return InputError(
        gettext_noop("The Shapefile is damaged at feature %(number)s: %(cause)s"),
        number=number,
        cause=str(error),
    )


def _refuse_cut_parts(parts: Mapping[str, bytes]) -> None:
    """Each part's header says how long the part is."""
    for suffix in REQUIRED:
        header = parts[suffix][:32].ljust(32, b"\0")
        if suffix == ".dbf":
            rows, header_length, row_length = struct.unpack("<IHH", header[4:12])
            length = header_length + rows * row_length
        else:
            length = 2 * int.from_bytes(header[24:28], "big")
        if len(parts[suffix]) < max(length, 32):
            raise InputError(gettext_noop("The Shapefile's %(part)s is cut short."), part=suffix)


def _stated_encoding(parts: Mapping[str, bytes], given: str) -> str:
    stated = given or decode(parts.get(".cpg", b"")).strip()
    if not stated:
        return CODE_PAGES.get(parts[".dbf"][29], "utf-8")
    # ESRI writes "1252", "ANSI 1252", "88591" and "65001".
    name = re.sub(r"^(ISO ?)?8859-?", "iso8859-", stated)
    name = re.sub(r"^(ANSI |OEM )?(\d+)$", r"cp\2", name)
    try:
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise InputError(
            gettext_noop("The encoding “%(encoding)s” is unknown."), encoding=stated[:40]
        ) from None
