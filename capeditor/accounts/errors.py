"""Answers to a request that cannot go through. Each keeps what a form sent, to send again."""

import logging
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

log = logging.getLogger(__name__)

_NEVER_SHOWN = ("password", "secret")


def is_background(request: HttpRequest) -> bool:
    """Whether a script asks, which has no use for a whole page."""
    headers = request.headers
    return (
        "HX-Request" in headers
        or "X-Requested-With" in headers
        or headers.get("Sec-Fetch-Dest") == "empty"
        or headers.get("Accept", "").startswith("application/json")
    )


def sign_in_needed(request: HttpRequest) -> HttpResponse:
    if is_background(request):
        response = _plain(_("Your sign-in has ended."), status=401)
        response["HX-Trigger"] = "signed-out"
        return response
    if request.method == "POST" and "text/html" in request.headers.get("Accept", ""):
        return _page(request, "errors/signed_out.html", status=401)
    return to_sign_in(request.get_full_path())


def to_sign_in(then: str) -> HttpResponse:
    return HttpResponseRedirect(f"{settings.LOGIN_URL}?{urlencode({'next': then}, safe='/')}")


def database_failed(request: HttpRequest, error: Exception) -> HttpResponse:
    log.error("The database failed on %s %r: %s", request.method, request.path, error)
    if _lost_connection(error):
        # The answer to a commit can be lost on its way, so the desk cannot know.
        outcome = _(
            "The desk lost touch with its database. A change is stored whole or not at all: "
            "look at the board to see which, then try again."
        )
    else:
        outcome = _(
            "The database could not do this, so nothing was changed and nothing was issued. "
            "Its disk may be full. Tell your admin, then try again."
        )
    if is_background(request):
        response = _plain(outcome, status=503)
    else:
        response = _page(request, "errors/database.html", status=503, outcome=outcome)
    response["Retry-After"] = "5"
    response["Cache-Control"] = "no-store"
    return response


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """A failed CSRF check. Another site may have sent the form, so it cannot be sent again."""
    return HttpResponse(render_to_string("errors/stale_form.html"), status=403)


def _lost_connection(error: Exception) -> bool:
    """PostgreSQL gives no state for a broken line, and class 08 or 57P when it hangs up."""
    state = getattr(error.__cause__, "sqlstate", "")
    return state is None or state.startswith(("08", "57P"))


def _plain(text: str, *, status: int) -> HttpResponse:
    return HttpResponse(text, content_type="text/plain; charset=utf-8", status=status)


def _page(request: HttpRequest, template: str, *, status: int, **context: Any) -> HttpResponse:
    """Rendered without the request, so that nothing in it needs the database."""
    held = [(name, value) for name, values in request.POST.lists() for value in values]
    if request.FILES or any(word in name for name, value in held for word in _NEVER_SHOWN if value):
        held = []
    return HttpResponse(render_to_string(template, {"held": held, **context}), status=status)
