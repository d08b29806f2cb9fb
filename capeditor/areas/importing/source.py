"""What every format is read into, before anything is checked or reprojected."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from capeditor.cap.problems import Phrase


@dataclass(frozen=True, kw_only=True)
class Record:
    number: int  # its place in the file, from 1
    properties: Mapping[str, object]
    geometry: object  # GeoJSON
    crs: str = ""  # in any form that pyproj knows
    # Why the record cannot be used, where the rest of the file can.
    fault: Phrase | None = None


@dataclass(frozen=True, kw_only=True)
class Source:
    records: list[Record]
    credit: str = ""
    notices: list[Phrase] = field(default_factory=list)
