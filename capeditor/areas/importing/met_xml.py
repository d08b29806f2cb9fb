"""MET Norway's text forecast areas: <area id>, with <areaDesc> and a <polygon> of lat,lon pairs."""

import re

from lxml import etree

from capeditor.areas.importing.source import Record, Source
from capeditor.cap.problems import InputError, Phrase, gettext_noop
from capeditor.cap.text import decode

CREDIT = "MET Norway"
_DECLARED = re.compile(rb"<\?xml[^>]*encoding=[\"']([\w.-]+)")
_PAIR = re.compile(r"(-?\d+(?:\.\d+)?),(-?\d+(?:\.\d+)?)")


def read_met_xml(data: bytes, encoding: str) -> Source:
    declared = _DECLARED.search(data[:200])
    text = decode(data, encoding or (declared[1].decode() if declared else "")).lstrip()
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, no_network=True)
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(
            gettext_noop("The XML is damaged or cut short in area %(number)s: %(cause)s"),
            number=max("\n".join(text.splitlines()[: error.lineno]).count("<area "), 1),
            cause=error.msg,
        ) from None
    if etree.QName(root).localname != "areas":
        raise InputError(gettext_noop("The XML is not MET Norway's list of <areas>."))
    areas = enumerate(root.iterfind("{*}area"), start=1)
    return Source(records=[_record(number, area) for number, area in areas], credit=CREDIT)


def _record(number: int, area: etree._Element) -> Record:
    name = area.find("{*}areaDesc")
    properties = {"id": area.get("id"), "name": None if name is None else _text(name)}
    rings = [_ring(_text(polygon)) for polygon in area.iterfind("{*}polygon")]
    if not all(rings):
        fault = Phrase(gettext_noop("its polygon breaks off before it is closed"))
        return Record(number=number, properties=properties, geometry=None, fault=fault)
    geometry = {"type": "MultiPolygon", "coordinates": [[ring] for ring in rings]}
    return Record(number=number, properties=properties, geometry=geometry if rings else None)


def _text(element: etree._Element) -> str:
    return str(element.xpath("string()"))


def _ring(text: str) -> list[tuple[float, float]]:
    """Nothing for a ring that is not whole: to close it would be to make up a border."""
    pairs = [_PAIR.fullmatch(word) for word in re.sub(r",\s+", ",", text).split()]
    ring = [(float(pair[2]), float(pair[1])) for pair in pairs if pair]
    return ring if len(ring) == len(pairs) > 3 and ring[0] == ring[-1] else []
