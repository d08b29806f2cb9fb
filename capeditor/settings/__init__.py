"""Django's settings, by subject. `docs/settings.md` lists what a deployment can change."""

from capeditor.settings.base import *  # noqa: F403
from capeditor.settings.deployment import *  # noqa: F403
from capeditor.settings.mail import *  # noqa: F403
from capeditor.settings.security import *  # noqa: F403
from capeditor.settings.signing import *  # noqa: F403
