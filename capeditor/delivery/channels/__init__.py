"""Each channel has `send(delivery)`, which gives the acknowledgement or raises DeliveryFailed."""
