"""What "Send a test" sends where CAP is expected."""

from contextlib import suppress

from capeditor import conf
from capeditor.alerts import signing
from capeditor.cap.message import Message
from capeditor.cap.write import write_message
from capeditor.delivery.models import Delivery


def cap_of(delivery: Delivery) -> bytes:
    return bytes(delivery.message.xml) if delivery.message else _probe(delivery)


def _probe(delivery: Delivery) -> bytes:
    """With no event, area or time, so that even a receiver that ignores `status` warns nobody."""
    message = Message(
        identifier=f"connection-test-{delivery.uuid}",
        sender=conf.service().sender,
        sent=delivery.created_at.replace(microsecond=0),
        status="Test",
        msg_type="Alert",
        note="A test of the connection. This is not a warning.",
    )
    xml = write_message(message)
    # A broken key shows on the board, and must not look like a broken target.
    with suppress(signing.SigningFailed):
        xml = signing.sign(xml)
    return xml
