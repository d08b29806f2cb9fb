from uuid import uuid4

from shapely.geometry import mapping

from capeditor.areas.models import Area
from capeditor.delivery import outbox
from capeditor.delivery.attempt import attempt
from capeditor.delivery.channels.webhook import new_secret
from capeditor.delivery.models import Target


def target(channel, address, **fields):
    fields.setdefault("name", f"{channel} {uuid4().hex[:6]}")
    return Target.objects.create(channel=channel, address=address, **fields)


def webhook_target(address="http://127.0.0.1:1/", **fields):
    return target("webhook", address, **{"secret": new_secret(), "on_own_network": True} | fields)


def area_of(shape):
    return Area.objects.create(
        kind="saved", code=shape.wkt[:90], names={"en": "Place"}, geometry=mapping(shape)
    )


def deliver():
    """Do all that is due, as a worker would, but in this thread."""
    worker = uuid4()
    while due := outbox.due_targets():
        for target_id in due:
            outbox.record(attempt(outbox.claim(target_id, worker)), worker)


def queued(target):
    return list(target.deliveries.waiting().values_list("message__identifier", flat=True))


def fault_of(target):
    target.refresh_from_db()
    return target.fault_text
