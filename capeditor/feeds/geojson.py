"""MetAlerts GeoJSON, with the properties of MET's answers and of the published schema."""

import json
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from capeditor import conf
from capeditor.cap.times import format_time
from capeditor.feeds.bulletin import Bulletin, heights_of, metres, once_a_language
from capeditor.feeds.query import api_code
from capeditor.profiles.service import Language

# Not application/geo+json, which a Home Assistant client refuses.
CONTENT_TYPE = "application/json"

ALWAYS_PARAMETERS = (
    "awareness_level",
    "awareness_type",
    "awarenessResponse",
    "eventAwarenessName",
    "geographicDomain",
    "incidentName",
    "riskMatrixColor",
)
OPTIONAL_PARAMETERS = ("awarenessSeriousness", "consequences", "eventEndingTime", "triggerLevel")


def write_collection(
    bulletins: Iterable[Bulletin], language: Language, changed: datetime
) -> Iterator[bytes]:
    head = {"type": "FeatureCollection", "lang": api_code(language)}
    yield _encode({**head, "lastChange": format_time(changed)})[:-1] + b',"features":['
    for position, bulletin in enumerate(bulletins):
        yield (b"," if position else b"") + _feature(bulletin, language)
    yield b"]}"


@once_a_language
def _feature(bulletin: Bulletin, language: Language) -> bytes:
    interval = [format_time(bulletin.summary.onset), format_time(bulletin.ends)]
    properties = {
        **_from_message(bulletin, language),
        **_from_parameters(bulletin, language),
        **_whereabouts(bulletin, language),
        "onset": interval[0],
        "expires": interval[1],
        "resources": _resources(bulletin, language),
    }
    return _encode(
        {
            "type": "Feature",
            "geometry": bulletin.geometry(),
            "properties": properties,
            "when": {"interval": interval},
        }
    )


def _from_message(bulletin: Bulletin, language: Language) -> dict[str, Any]:
    message, info = bulletin.message, bulletin.info(language)
    return {
        "id": message.identifier,
        "title": bulletin.title(language),
        "type": message.msg_type,
        "msgType": message.msg_type,
        "status": message.status,
        "event": bulletin.summary.phenomenon or info.event,
        "urgency": info.urgency or "Unknown",
        "severity": info.severity or "Unknown",
        "certainty": info.certainty or "Unknown",
        "description": info.description,
        "instruction": info.instruction,
        "contact": info.contact or conf.service().contacts[language.key],
        "web": info.web or bulletin.page_url(language),
        "cap": bulletin.message_url,
        # A message never changes: an update is another message.
        "published": format_time(message.sent),
        "updated": format_time(message.sent),
    }


def _from_parameters(bulletin: Bulletin, language: Language) -> dict[str, str]:
    stated = bulletin.parameters(language)
    return {
        **{name: stated.get(name, "") for name in ALWAYS_PARAMETERS},
        **{name: stated[name] for name in OPTIONAL_PARAMETERS if stated.get(name)},
    }


def _whereabouts(bulletin: Bulletin, language: Language) -> dict[str, Any]:
    summary = bulletin.summary
    altitude, ceiling = heights_of(bulletin.info(language))
    properties: dict[str, Any] = {"area": bulletin.area(language), "county": summary.counties}
    if summary.municipalities or bulletin.domain != "marine":
        properties["municipality"] = summary.municipalities
    if altitude is not None:
        properties["altitude_above_sea_level"] = metres(altitude)
    if ceiling is not None:
        properties["ceiling_above_sea_level"] = metres(ceiling)
    return properties


def _resources(bulletin: Bulletin, language: Language) -> list[dict[str, str]]:
    """Clients link to the first, and show the first picture."""
    found = {bulletin.api_url: ("CAP file", "application/xml")}
    caption = language.map_caption.replace("{headline}", bulletin.area(language))
    found[bulletin.picture_url] = (caption, "image/png")
    for resource in bulletin.info(language).resources:
        found[resource.uri] = (resource.description, resource.mime_type)
    return [
        {"description": description, "mimeType": mime_type, "uri": uri}
        for uri, (description, mime_type) in found.items()
        if uri
    ]


def _encode(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode()
