"""Counts per month as stacked bars. Positions are percentages."""

from dataclasses import dataclass
from datetime import date

from django.utils import dateformat

from capeditor.desk.presenting.names import COLOUR_NAMES
from capeditor.profiles.service import COLOURS

MOST_LABELS = 6
# Past this, months without messages are left out: one stray date must not make thousands of bars.
MOST_MONTHS = 360
_TOP, _HEIGHT = 4, 82


@dataclass(frozen=True)
class Block:
    colour: str
    y: str
    height: str


@dataclass(frozen=True)
class Bar:
    month: str
    count: int
    by_colour: str
    x: str
    width: str
    middle: str
    is_labelled: bool
    blocks: list[Block]


def month_bars(counts: list[tuple[int, str, int]]) -> list[Bar]:
    by_month: dict[int, dict[str, int]] = {}
    for month, colour, count in counts:
        by_month.setdefault(month // 100 * 12 + month % 100 - 1, {})[colour] = count
    if not by_month:
        return []
    span = range(min(by_month), max(by_month) + 1)
    months = list(span) if len(span) <= MOST_MONTHS else sorted(by_month)
    tallest = max(sum(colours.values()) for colours in by_month.values())
    slot = 100 / max(len(months), MOST_LABELS)
    every = -(-len(months) // MOST_LABELS)
    return [
        Bar(
            month=dateformat.format(date(month // 12, month % 12 + 1, 1), "M Y"),
            count=sum(by_month.get(month, {}).values()),
            by_colour=_in_words(by_month.get(month, {})),
            x=f"{(index + 0.1) * slot:.2f}%",
            width=f"{0.8 * slot:.2f}%",
            middle=f"{(index + 0.5) * slot:.2f}%",
            is_labelled=index % every == every // 2,
            blocks=_stacked(by_month.get(month, {}), tallest),
        )
        for index, month in enumerate(months)
    ]


def _in_words(counts: dict[str, int]) -> str:
    return ", ".join(f"{name} {counts[key]}" for key, name in COLOUR_NAMES.items() if key in counts)


def _stacked(counts: dict[str, int], tallest: int) -> list[Block]:
    blocks, bottom = [], float(_TOP + _HEIGHT)
    for colour in ("", *COLOURS):
        if height := counts.get(colour, 0) / tallest * _HEIGHT:
            bottom -= height
            blocks.append(Block(colour.lower(), f"{bottom:.2f}%", f"{height:.2f}%"))
    return blocks
