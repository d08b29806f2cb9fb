"""Find a record's id and names among its properties."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from capeditor.areas.importing.source import Record
from capeditor.areas.models import AreaKind
from capeditor.cap.problems import InputError, gettext_noop
from capeditor.cap.text import one_line, repair_mojibake

# By order of preference. A municipality may carry its county's fields too, so those go by kind.
ID_FIELDS = ("id", "code", "areaid", "area_id", "kode", "kod", "nummer")
NAME_FIELDS = ("nimi", "name", "navn", "namn", "areadesc", "name_en")
ID_FIELDS_BY_KIND: dict[str, tuple[str, ...]] = {
    AreaKind.COUNTY: ("fylkesnummer", "maakunta"),
    AreaKind.MUNICIPALITY: ("kommunenummer", "kunta"),
}
NAME_FIELDS_BY_KIND: dict[str, tuple[str, ...]] = {
    AreaKind.COUNTY: ("fylkesnavn",),
    AreaKind.MUNICIPALITY: ("kommunenavn",),
}
# Codes of a fixed length get back the zeros that a spreadsheet took from them.
DIGITS = {"fylkesnummer": 2, "kommunenummer": 4, "maakunta": 2, "kunta": 3}

KARTVERKET_FIELDS = ("fylkesnummer", "kommunenummer")
KARTVERKET_NAMES = ("administrativenhetnavn", "navn")
KARTVERKET_LANGUAGES = {"nor": "nb", "nob": "nb", "nno": "nn", "sme": "se", "eng": "en"}
FINNISH_FIELDS = {"nimi": "fi", "namn": "sv", "name": "en"}
_NAME_IN_LANGUAGE = re.compile(r"name[:_]([a-z]{2})")
# A Shapefile cuts field names to this length.
SHORT = 10


def id_field(records: Sequence[Record], kind: str, given: str) -> str:
    known = [given] if given else [*ID_FIELDS_BY_KIND.get(kind, ()), *ID_FIELDS]
    if found := find_field(records, known):
        return found
    raise InputError(
        gettext_noop("Say which field holds the id. Candidates: %(fields)s."),
        fields=_candidates(records, unique=True),
    )


def name_field(records: Sequence[Record], kind: str, given: str) -> str:
    known = [given] if given else [*NAME_FIELDS_BY_KIND.get(kind, ()), *NAME_FIELDS]
    if found := find_field(records, known):
        return found
    raise InputError(
        gettext_noop("Say which field holds the name. Candidates: %(fields)s."),
        fields=_candidates(records, unique=False),
    )


def find_field(records: Sequence[Record], wanted: Iterable[str]) -> str:
    """The file's own spelling of the first wanted field that it has."""
    fields = {field.strip().lower(): field for field in _fields(records)}
    spellings = (spelling for each in wanted for spelling in (each.lower(), each.lower()[:SHORT]))
    return next((fields[spelling] for spelling in spellings if spelling in fields), "")


def code_of(record: Record, field: str) -> str:
    code = text_of(record.properties.get(field))
    digits = (count for name, count in DIGITS.items() if name[:SHORT] == field.lower()[:SHORT])
    return code.zfill(next(digits, 0)) if code.isdigit() else code


def names_of(record: Record, field: str, main_language: str) -> dict[str, str]:
    """Names by language. The name field's counts for the main language, unless that has its own."""
    properties = {key.lower(): value for key, value in record.properties.items()}
    names = {
        match[1]: text_of(value)
        for key, value in properties.items()
        if (match := _NAME_IN_LANGUAGE.fullmatch(key))
    }
    if "nimi" in properties:
        names |= {key: text_of(properties.get(each)) for each, key in FINNISH_FIELDS.items()}
    for listed in (properties.get(key) for key in KARTVERKET_NAMES):
        for entry in listed if isinstance(listed, list) else ():
            if isinstance(entry, dict) and (language := text_of(entry.get("sprak"))):
                names[KARTVERKET_LANGUAGES.get(language, language)] = text_of(entry.get("navn"))
    names[main_language] = names.get(main_language) or text_of(record.properties.get(field))
    return {language: name for language, name in names.items() if name}


def text_of(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        return ""
    return unicodedata.normalize("NFC", one_line(repair_mojibake(str(value))))


def _fields(records: Sequence[Record]) -> list[str]:
    filled = (key for each in records for key, value in each.properties.items() if value != "")
    return list(dict.fromkeys(filled))


def _candidates(records: Sequence[Record], *, unique: bool) -> str:
    """Fields that every record has, each with a sample value. Failing that, all fields."""
    columns = {
        field: [text_of(record.properties.get(field)) for record in records]
        for field in _fields(records)
    }
    fitting = {
        field: values
        for field, values in columns.items()
        if all(values) and (not unique or len(set(values)) == len(values))
    }
    listed = (f"{field} (“{values[0][:30]}”)" for field, values in (fitting or columns).items())
    return ", ".join(listed) or "–"
