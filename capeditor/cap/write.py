"""Write CAP 1.2."""

from collections.abc import Iterable
from datetime import datetime

from lxml import etree

from capeditor.cap.coordinates import format_circle, format_number, format_ring
from capeditor.cap.message import NAMESPACE, Area, Info, Message, Pair, Reference, Resource
from capeditor.cap.parse import Element
from capeditor.cap.text import clean
from capeditor.cap.times import format_time

_DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'


def write_message(message: Message) -> bytes:
    alert = etree.Element(f"{{{NAMESPACE}}}alert", nsmap={None: NAMESPACE})
    _add(alert, "identifier", message.identifier)
    _add(alert, "sender", message.sender)
    _add_time(alert, "sent", message.sent)
    _add(alert, "status", message.status)
    _add(alert, "msgType", message.msg_type)
    _add_each(alert, "source", message.source)
    _add(alert, "scope", message.scope)
    _add_each(alert, "restriction", message.restriction)
    _add_each(alert, "addresses", message.addresses)
    _add_each(alert, "code", *message.codes)
    _add_each(alert, "note", message.note)
    _add_each(alert, "references", format_references(message.references))
    _add_each(alert, "incidents", message.incidents)
    for info in message.infos:
        _fill_info(_add(alert, "info"), info)
    return _DECLARATION + etree.tostring(alert, encoding="UTF-8", pretty_print=True)


def format_references(references: Iterable[Reference]) -> str:
    return " ".join(f"{sender},{name},{format_time(sent)}" for sender, name, sent in references)


def _fill_info(element: Element, info: Info) -> None:
    _add_each(element, "language", info.language)
    _add_each(element, "category", *info.categories)
    _add(element, "event", info.event)
    _add_each(element, "responseType", *info.response_types)
    _add(element, "urgency", info.urgency)
    _add(element, "severity", info.severity)
    _add(element, "certainty", info.certainty)
    _add_each(element, "audience", info.audience)
    _add_pairs(element, "eventCode", info.event_codes)
    _add_time(element, "effective", info.effective)
    _add_time(element, "onset", info.onset)
    _add_time(element, "expires", info.expires)
    _add_each(element, "senderName", info.sender_name)
    _add_each(element, "headline", info.headline)
    _add_each(element, "description", info.description)
    _add_each(element, "instruction", info.instruction)
    _add_each(element, "web", info.web)
    _add_each(element, "contact", info.contact)
    _add_pairs(element, "parameter", info.parameters)
    for resource in info.resources:
        _fill_resource(_add(element, "resource"), resource)
    for area in info.areas:
        _fill_area(_add(element, "area"), area)


def _fill_resource(element: Element, resource: Resource) -> None:
    _add(element, "resourceDesc", resource.description)
    _add(element, "mimeType", resource.mime_type)
    if resource.size is not None:
        _add(element, "size", str(resource.size))
    _add_each(element, "uri", resource.uri)
    _add_each(element, "derefUri", resource.deref_uri)
    _add_each(element, "digest", resource.digest)


def _fill_area(element: Element, area: Area) -> None:
    _add(element, "areaDesc", area.description)
    _add_each(element, "polygon", *map(format_ring, area.polygons))
    _add_each(element, "circle", *map(format_circle, area.circles))
    _add_pairs(element, "geocode", area.geocodes)
    for name, feet in (("altitude", area.altitude), ("ceiling", area.ceiling)):
        if feet is not None:
            _add(element, name, format_number(feet))


def _add(parent: Element, name: str, text: str = "") -> Element:
    element = etree.SubElement(parent, f"{{{NAMESPACE}}}{name}")
    element.text = clean(text) or None
    return element


def _add_each(parent: Element, name: str, *texts: str) -> None:
    """An optional element: one for each text that is not empty."""
    for text in filter(None, texts):
        _add(parent, name, text)


def _add_time(parent: Element, name: str, time: datetime | None) -> None:
    if time:
        _add(parent, name, format_time(time))


def _add_pairs(parent: Element, name: str, pairs: Iterable[Pair]) -> None:
    for pair in pairs:
        element = _add(parent, name)
        _add(element, "valueName", pair.name)
        _add(element, "value", pair.value)
