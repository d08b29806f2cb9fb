"""What a following message takes over from the warning that it replaces."""

from dataclasses import asdict, replace
from typing import Any

import shapely
from shapely.geometry import mapping

from capeditor import conf
from capeditor.alerts.models import Alert, Ending
from capeditor.areas.geojson import Feature
from capeditor.areas.selection import chosen_shape, drawn_feature, joined_names, key_of
from capeditor.cap.limits import MAX_TEXT_LENGTH
from capeditor.cap.text import clean
from capeditor.profiles.content import Kind, Texts


def texts_for_update(warning: Alert) -> dict[str, dict[str, str]]:
    """The same words. A headline is composed anew: the old one names the old level and times."""
    return {
        language.key: asdict(replace(warning.texts_in(language.key), headline=""))
        for language in conf.service().languages
    }


def widened(draft: Alert, warning: Alert) -> dict[str, Any]:
    """The draft's area, name and period, grown to hold the warning's too."""
    had = {_place(feature) for feature in draft.features}
    features = draft.features + [each for each in warning.features if _place(each) not in had]
    texts = {}
    for language in conf.service().languages:
        key = language.key
        names = [alert.texts_in(key).area_desc for alert in (draft, warning)]
        if names == [joined_names(alert.features, key) for alert in (draft, warning)]:
            name = joined_names(features, key)
        else:
            name = ", ".join(dict.fromkeys(filter(None, names)))
        texts[key] = asdict(replace(draft.texts_in(key), area_desc=name))
    return {
        "features": features,
        "texts": texts,
        "onset": min(filter(None, [draft.onset, warning.onset]), default=None),
        "expires": max(filter(None, [draft.expires, warning.expires]), default=None),
    }


def ending_content(warning: Alert, kind: Kind, descriptions: dict[str, str]) -> dict[str, Any]:
    """An all clear or a cancel, with none of the faults that an imported warning may have."""
    service = conf.service()
    names = [texts["area_desc"] for texts in warning.texts.values() if texts.get("area_desc")]
    texts = {}
    for language in service.languages:
        key = language.key
        name = warning.texts_in(key).area_desc or (names[0] if names else service.names[key])
        description = descriptions.get(key) or service.ending_texts[kind][key]
        area_desc = clean(name)[:MAX_TEXT_LENGTH]
        texts[key] = asdict(Texts(area_desc=area_desc, description=description))
    altitude, ceiling = warning.altitude, warning.ceiling
    if ceiling is not None and (altitude is None or ceiling <= altitude):
        altitude = ceiling = None
    return {
        "incident": warning.incident,
        "phenomenon": warning.phenomenon,
        "severity": "Minor",
        "certainty": "Likely",
        "ending": Ending.UNKNOWN,
        "altitude": altitude,
        "ceiling": ceiling,
        "texts": texts,
        "features": _repaired(warning) if warning.message.listing.imported else warning.features,
    }


def _repaired(warning: Alert) -> list[Feature]:
    """The warning's area as valid polygons; without one, everywhere that the service warns."""
    shape = chosen_shape(warning.features)
    if shape.is_empty:
        shape = shapely.box(*conf.service().extent)
    return [drawn_feature(mapping(part)) for part in shapely.get_parts(shape)]


def _place(feature: Feature) -> str:
    return key_of(feature) or str(feature["geometry"]["coordinates"])
