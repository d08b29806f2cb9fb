"""A warning as one line of a list with a timeline."""

from dataclasses import dataclass

from capeditor.alerts.models import Alert
from capeditor.desk.presenting.names import period_of
from capeditor.desk.presenting.timeline import Mark, Timeline


@dataclass(frozen=True)
class Row:
    alert: Alert
    url: str
    bar: Mark | None
    period: str
    has_draft: bool
    is_replaced: bool


def row_of(
    alert: Alert,
    timeline: Timeline,
    *,
    has_draft: bool = False,
    is_replaced: bool = False,
) -> Row:
    is_open_ended = alert.expires is None and not alert.is_draft
    bar = timeline.bar(alert.onset, alert.expires) if alert.expires or is_open_ended else None
    period = period_of(alert.onset, alert.expires, timeline.now)
    return Row(alert, alert.get_absolute_url(), bar, period, has_draft, is_replaced)
