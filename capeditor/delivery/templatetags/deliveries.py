from typing import Any

from django import template

from capeditor.alerts.models import IssuedMessage

register = template.Library()


@register.inclusion_tag("delivery/deliveries_card.html")
def deliveries_of(message: IssuedMessage) -> dict[str, Any]:
    """A card with each delivery of the message and its attempts, or nothing if it has none."""
    deliveries = list(message.deliveries.for_display().order_by("target__name", "pk"))
    return {"deliveries": deliveries, "is_busy": any(each.is_waiting for each in deliveries)}
