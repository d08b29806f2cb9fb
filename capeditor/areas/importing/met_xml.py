"""MET Norway's text forecast areas: <area id>, with <areaDesc> and a <polygon> of lat,lon pairs."""

from capeditor.areas.importing.source import Record, Source
from capeditor.cap.coordinates import parse_ring
from capeditor.cap.message import Ring
from capeditor.cap.parse import Element, local_name, parse_xml
from capeditor.cap.problems import InputError, Phrase, gettext_noop
from capeditor.cap.text import decode

CREDIT = "MET Norway"


def read_met_xml(data: bytes) -> Source:
    try:
        root, _forgiven = parse_xml(data)
    except InputError as error:
        if error.line is None:
            raise
        before = "\n".join(decode(data).splitlines()[: error.line])
        raise InputError(
            gettext_noop("Line %(row)s, in area %(number)s: %(cause)s"),
            row=error.line,
            number=max(before.count("<area "), 1),
            cause=error.phrase,
        ) from None
    if local_name(root) != "areas":
        raise InputError(gettext_noop("The XML is not MET Norway's list of <areas>."))
    areas = enumerate(root.iterfind("{*}area"), start=1)
    return Source(records=[_record(number, area) for number, area in areas], credit=CREDIT)


def _record(number: int, area: Element) -> Record:
    properties = {"id": area.get("id"), "name": area.findtext("{*}areaDesc")}
    rings = [_ring(polygon.text or "") for polygon in area.iterfind("{*}polygon")]
    if not all(rings):
        fault = Phrase(gettext_noop("its polygon is cut short or damaged"))
        return Record(number=number, properties=properties, geometry=None, fault=fault)
    geometry = {"type": "MultiPolygon", "coordinates": [[ring] for ring in rings]}
    return Record(number=number, properties=properties, geometry=geometry if rings else None)


def _ring(text: str) -> Ring:
    """Nothing for a ring that is not whole: to close it would be to make up a border."""
    try:
        ring = parse_ring(text)
    except InputError:
        return ()
    return ring if len(ring) > 3 and ring[0] == ring[-1] else ()
