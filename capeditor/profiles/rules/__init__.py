"""Every rule, as a small named function over a message."""

from capeditor.profiles.rules import areas, envelope, file, level, metno, texts, times
from capeditor.profiles.rules.rule import RULES

__all__ = ["RULES", "areas", "envelope", "file", "level", "metno", "texts", "times"]
