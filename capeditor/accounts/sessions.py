"""Beginning and ending sign-ins."""

import logging
import time

from django.contrib import auth
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.http import HttpRequest
from django.utils import timezone

from capeditor.accounts.lockout import client_address

log = logging.getLogger(__name__)


def begin(request: HttpRequest, user: User) -> None:
    # A draft left open in another tab must still be able to save, so the CSRF secret stays.
    secret = request.META.get("CSRF_COOKIE")
    auth.login(request, user)
    if secret:
        request.META["CSRF_COOKIE"] = secret
    request.session["renewed"] = int(time.time())
    Session.objects.filter(expire_date__lt=timezone.now()).delete()
    log.info("%r signed in from %s.", user.username, client_address(request))


def end_all(user: User, *, but: str | None = None) -> None:
    """Sign the user out everywhere, but for the session with that key."""
    for session in Session.objects.exclude(pk=but):
        if session.get_decoded().get(auth.SESSION_KEY) == str(user.pk):
            session.delete()
