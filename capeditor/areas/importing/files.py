"""Tell a boundary file's format by its content, and unpack it if it is a zip."""

import io
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from capeditor.areas.importing.geojson_file import read_geojson
from capeditor.areas.importing.met_xml import read_met_xml
from capeditor.areas.importing.shapefile_parts import SUFFIXES, read_shapefile
from capeditor.areas.importing.source import Source
from capeditor.cap.limits import MAX_BOUNDARY_BYTES, MEGABYTE, limit_size
from capeditor.cap.problems import InputError, Phrase, gettext_noop
from capeditor.cap.text import decode

ZIP_START = b"PK"
SHP_START = b"\0\0\x27\x0a"


def read_path(path: Path, encoding: str = "") -> Source:
    """As `read_source`, but a .shp may have its other parts beside it."""
    if path.suffix.lower() != ".shp":
        return read_source(_read_limited(path), encoding)
    beside = {file.suffix.lower(): file for file in path.parent.iterdir() if file.stem == path.stem}
    parts = {end: _read_limited(file) for end, file in beside.items() if end in SUFFIXES}
    return read_shapefile(parts, encoding)


def read_source(data: bytes, encoding: str = "") -> Source:
    """The encoding is for a file that states none."""
    limit_size(len(data), MAX_BOUNDARY_BYTES)
    if data.startswith(ZIP_START):
        return _read_zip(data, encoding)
    if data.startswith(SHP_START):
        raise InputError(
            gettext_noop("This is one part of a Shapefile. Zip it with its .shx, .dbf and .prj.")
        )
    return _read_text(data, encoding)


def _read_limited(path: Path) -> bytes:
    limit_size(path.stat().st_size, MAX_BOUNDARY_BYTES)
    return path.read_bytes()


def _read_text(data: bytes, encoding: str) -> Source:
    # The first plain character tells the format, in any encoding.
    start = data[:1000].decode("ascii", "ignore").replace("\0", "").lstrip()
    if start.startswith("<"):
        return read_met_xml(data)
    if not start:
        raise InputError(gettext_noop("The file is empty."))
    if not start.startswith(("{", "[")):
        raise InputError(
            gettext_noop("The file is not GeoJSON, a zipped Shapefile or MET Norway's area XML.")
        )
    text = decode(data, encoding)
    source = read_geojson(text)
    if not encoding and len(text) == len(data) and not data.isascii():
        source.notices.append(
            Phrase(gettext_noop("The file is not UTF-8 and was read as Windows-1252. Check names."))
        )
    return source


def _read_zip(data: bytes, encoding: str) -> Source:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = _wanted_members(archive)
            parts = {path.suffix.lower(): archive.read(info) for path, info in members.items()}
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError):
        raise InputError(gettext_noop("The zip file is damaged or cut short.")) from None
    except RuntimeError:
        raise InputError(
            gettext_noop("The zip file has a password, or a compression that cannot be read.")
        ) from None
    if parts.keys() & SUFFIXES:
        return read_shapefile(parts, encoding)
    return _read_text(parts.popitem()[1], encoding)


def _wanted_members(archive: zipfile.ZipFile) -> dict[PurePosixPath, zipfile.ZipInfo]:
    """The one boundary file of the zip, or the parts of its one Shapefile."""
    # zipfile never unpacks more than a member's stated size, so the sum can be trusted.
    if sum(info.file_size for info in archive.infolist()) > MAX_BOUNDARY_BYTES:
        raise InputError(
            gettext_noop("Unpacked, the zip file is larger than the limit of %(limit)s MB."),
            limit=MAX_BOUNDARY_BYTES // MEGABYTE,
        )
    members = {PurePosixPath(info.filename): info for info in archive.infolist()}
    # By order of preference: a .json or .xml beside one of the others is only metadata.
    for suffixes in (SUFFIXES, {".geojson"}, {".json"}, {".xml"}):
        wanted = {
            path: info
            for path, info in members.items()
            if path.suffix.lower() in suffixes and not path.name.startswith(".")
        }
        names = sorted({str(path.with_suffix("")) for path in wanted})
        if len(names) > 1:
            raise InputError(
                gettext_noop("The zip file holds several sets of boundaries (%(names)s). Zip one."),
                names=", ".join(names[:10]),
            )
        if wanted:
            return wanted
    raise InputError(gettext_noop("The zip file holds no GeoJSON, Shapefile or XML."))
