"""Times for people: in the service's zone, and in each language's own words and order."""

from datetime import datetime

from django.utils import dateformat, formats, translation

from capeditor import conf
from capeditor.profiles.service import Language


def spoken_time(time: datetime, language: Language) -> str:
    """Such as "Tuesday 3 Jun 2025, 19:00 CEST"."""
    return _format(time, language, "DATE_FORMAT", zone="\N{NO-BREAK SPACE}T")


def short_time(time: datetime, language: Language) -> str:
    """Such as "Tuesday 3 June, 19:00"."""
    return _format(time, language, "MONTH_DAY_FORMAT")


def _format(time: datetime, language: Language, day_format: str, zone: str = "") -> str:
    regional = translation.check_for_language(language.code)
    with translation.override(language.code if regional else language.key):
        # "P" would write "Tuesday midnight", which can be read as either end of the day.
        clock = formats.get_format("TIME_FORMAT").replace("P", "H:i")
        pattern = f"l {formats.get_format(day_format)}, {clock}{zone}"
        return dateformat.format(time.astimezone(conf.service().time_zone), pattern)
