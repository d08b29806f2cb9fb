from collections.abc import Iterable

from django.conf import settings
from django.contrib.auth.models import User
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from capeditor.accounts.roles import Role


class Preferences(models.Model):
    """A user's own choices. One who has made none has no row."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="preferences")
    language = models.CharField(_("language"), max_length=12, blank=True)
    mail_when_draft_waits = models.BooleanField(
        _("E-mail me when a draft waits for review"), default=False
    )

    def __str__(self) -> str:
        return str(self.user)


def reviewers_to_notify(*, but: Iterable[User] = ()) -> list[tuple[str, str]]:
    """Address and language of each active reviewer who asked to hear of waiting drafts."""
    users = (
        User.objects.filter(Q(groups__name=Role.REVIEWER) | Q(is_superuser=True))
        .filter(is_active=True, preferences__mail_when_draft_waits=True)
        .exclude(email="")
        .exclude(pk__in=[user.pk for user in but])
    )
    rows = users.values_list("email", "preferences__language").order_by("email").distinct()
    return [(address, language or settings.LANGUAGE_CODE) for address, language in rows]
