"""The key that signs messages. With neither file named, messages go out unsigned."""

from capeditor.settings.deployment import env

SIGNING_KEY = env.str("CAPEDITOR_SIGNING_KEY", "")
SIGNING_CERTIFICATE = env.str("CAPEDITOR_SIGNING_CERTIFICATE", "")
SIGNING_KEY_PASSWORD = env.str("CAPEDITOR_SIGNING_KEY_PASSWORD", "")
