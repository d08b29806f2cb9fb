"""Words for people that plain Python can make and the desk can translate later."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal


def gettext_noop(text: str) -> str:
    """Mark a text for the catalogue without needing Django."""
    return text


@dataclass(frozen=True)
class Phrase:
    """A marked text with %(name)s places, and what goes in them."""

    template: str
    values: Mapping[str, object] = field(default_factory=dict)

    def render(self, translate: Callable[[str], str] = str) -> str:
        values = {
            name: value.render(translate) if isinstance(value, Phrase) else value
            for name, value in self.values.items()
        }
        return translate(self.template) % values

    def __str__(self) -> str:
        return self.render()


class InputError(ValueError):
    """Input that cannot be used, with the cause in words that its owner can act on."""

    def __init__(self, template: str, /, *, line: int | None = None, **values: object) -> None:
        self.phrase = Phrase(template, values)
        self.line = line
        super().__init__(str(self.phrase))

    def __reduce__(self) -> tuple[object, ...]:
        # Unpickling would otherwise take the finished text for a template.
        return type(self), ("",), {"args": self.args, **vars(self)}


@dataclass(frozen=True, kw_only=True)
class Finding:
    rule: str
    level: Literal["error", "warning"]
    phrase: Phrase
    # The CAP element or parameter at fault, such as "expires" or "eventEndingTime".
    element: str = ""
    # The position of the info at fault, if the fault is in one.
    info: int | None = None
    line: int | None = None
    # Longitude and latitude, for a fault that has a place.
    point: tuple[float, float] | None = None

    @property
    def is_error(self) -> bool:
        return self.level == "error"
