"""What happens around every signed-in request."""

import re
import time
from typing import Any

from csp.middleware import CSPMiddleware, PolicyParts
from django.conf import settings
from django.contrib.messages.middleware import MessageMiddleware
from django.contrib.sessions.backends.base import UpdateError
from django.db import Error as DatabaseError
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone, translation

from capeditor import conf
from capeditor.accounts import errors, second_factor
from capeditor.accounts.cookies import Handler, is_private
from capeditor.accounts.models import Preferences

_RENEW_SESSION_AFTER = 15 * 60


class ContentSecurityPolicy(CSPMiddleware):
    """The policy of the settings, plus pictures from the service's tile server."""

    def get_policy_parts(self, *args: Any, **kwargs: Any) -> PolicyParts:
        parts = super().get_policy_parts(*args, **kwargs)
        origin = re.match(r"https?://[^/?#\s;,]+", conf.service().tile_url)
        if origin and not kwargs.get("report_only"):
            # "{s}.tiles.example" stands for several hosts.
            source = re.sub(r"(?<=//).*\}[^.]*", "*", origin[0])
            parts.update = {"img-src": [source], **(parts.update or {})}
        return parts


class DeskMessages(MessageMiddleware):
    """Public pages have no messages, and so no need of the key that signs them."""

    def process_request(self, request: HttpRequest) -> None:
        if is_private(request):
            super().process_request(request)


class DeskVisit:
    """Sets the user's language and the service's time zone, and holds the second-factor rule."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if not is_private(request):
            return self.get_response(request)
        try:
            language = _language(request)
            must_enrol = _must_enrol(request)
        except (OperationalError, InterfaceError) as error:
            with translation.override(browser_language(request)):
                return errors.database_failed(request, error)
        _renew_session(request)

        request.LANGUAGE_CODE = language
        with translation.override(language), timezone.override(conf.service().time_zone):
            response = _send_to_enrolment(request) if must_enrol else self.get_response(request)
        if not response.has_header("Cache-Control"):
            # Not no-store, under which the Back button would lose what was typed.
            response["Cache-Control"] = "private, no-cache"
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, OperationalError | InterfaceError):
            return errors.database_failed(request, error)
        return None


def _language(request: HttpRequest) -> str:
    chosen = None
    if request.user.is_authenticated:
        preferences = Preferences.objects.filter(pk=request.user.pk)
        chosen = preferences.values_list("language", flat=True).first()
    return chosen or browser_language(request)


def browser_language(request: HttpRequest) -> str:
    for tag in re.findall(
        r"(?:^|,)\s*([a-z]+)", request.headers.get("Accept-Language", "").lower()
    ):
        language = "nb" if tag in ("no", "nn") else tag
        if language in dict(settings.LANGUAGES):
            return language
    return str(settings.LANGUAGE_CODE)


def _must_enrol(request: HttpRequest) -> bool:
    return (
        settings.REQUIRE_SECOND_FACTOR
        and request.user.is_authenticated
        and request.path not in (reverse("accounts:enrol"), reverse("accounts:sign_out"))
        and not second_factor.is_on(request.user)
    )


def _send_to_enrolment(request: HttpRequest) -> HttpResponseBase:
    if errors.is_background(request):
        return errors.sign_in_needed(request)
    return redirect("accounts:enrol")


def _renew_session(request: HttpRequest) -> None:
    """Saving a session starts its time anew. A full disk must not keep anyone from reading."""
    now = int(time.time())
    if request.method != "GET" or not request.user.is_authenticated:
        return
    if now - request.session.get("renewed", now) < _RENEW_SESSION_AFTER:
        return
    request.session["renewed"] = now
    try:
        request.session.save()
    except (DatabaseError, UpdateError):
        request.session.modified = False
