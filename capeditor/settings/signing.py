"""The key that signs messages. With neither file named, messages go out unsigned."""

from capeditor.settings.variables import setting

SIGNING_KEY = setting("CAPEDITOR_SIGNING_KEY")
SIGNING_CERTIFICATE = setting("CAPEDITOR_SIGNING_CERTIFICATE")
SIGNING_KEY_PASSWORD = setting("CAPEDITOR_SIGNING_KEY_PASSWORD")
