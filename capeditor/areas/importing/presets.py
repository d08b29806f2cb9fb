"""Boundaries that a mapping agency publishes at a known address."""

from collections.abc import Callable
from typing import NamedTuple

import httpx

from capeditor.areas.models import AreaKind
from capeditor.cap.limits import MAX_BOUNDARY_BYTES, limit_size
from capeditor.cap.problems import InputError, gettext_noop

PATIENCE_SECONDS = 60


class Preset(NamedTuple):
    site: str
    path_by_kind: dict[str, str]


_GEONORGE = "/geonorge/Basisdata/{0}/GeoJSON/Basisdata_0000_Norge_4258_{0}_GeoJSON.zip"
PRESETS = {
    "norway": Preset(
        "https://nedlasting.geonorge.no",
        {
            AreaKind.COUNTY: _GEONORGE.format("Fylker"),
            AreaKind.MUNICIPALITY: _GEONORGE.format("Kommuner"),
        },
    )
}


def download(url: str, progress: Callable[[int, int], None]) -> bytes:
    """Reports the bytes so far and the total, which is 0 if the server does not say."""
    data = bytearray()
    try:
        with httpx.stream("GET", url, follow_redirects=True, timeout=PATIENCE_SECONDS) as response:
            if not response.is_success:
                raise InputError(
                    gettext_noop("The server answered %(status)s."),
                    status=f"{response.status_code} {response.reason_phrase}",
                )
            total = int(response.headers.get("Content-Length", 0))
            limit_size(total, MAX_BOUNDARY_BYTES)
            for chunk in response.iter_bytes():
                data += chunk
                limit_size(len(data), MAX_BOUNDARY_BYTES)
                progress(len(data), total)
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise InputError(
            gettext_noop("The download failed (%(cause)s). Fetch the file by hand and import it."),
            cause=str(error) or type(error).__name__,
        ) from None
    return bytes(data)
