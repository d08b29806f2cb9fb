from capeditor.delivery.models.queue import Attempt, Delivery, Progress, Pulse, ReviewNotice
from capeditor.delivery.models.target import Channel, Payload, Target

__all__ = [
    "Attempt",
    "Channel",
    "Delivery",
    "Payload",
    "Progress",
    "Pulse",
    "ReviewNotice",
    "Target",
]
