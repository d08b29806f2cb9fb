"""The outbox: webhooks, MQTT, e-mail and a folder for a CDN."""
