"""Answers for a load balancer and for Prometheus."""

from collections.abc import Callable

from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from capeditor.operations.models import SharedValue

Handler = Callable[[HttpRequest], HttpResponseBase]


@require_safe
@never_cache
def healthz(request: HttpRequest) -> HttpResponse:
    """Whether this host can serve warnings. A silent worker is no reason to stop asking it."""
    try:
        SharedValue.objects.exists()
    except DatabaseError:
        return HttpResponse("no database\n", content_type="text/plain", status=503)
    return HttpResponse("ok\n", content_type="text/plain")


PROBES: dict[str, Handler] = {"/healthz": healthz}


def answer_probes(get_response: Handler) -> Handler:
    """Probes call a host by its own address, so they come before the check of the Host header."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        return PROBES.get(request.path_info, get_response)(request)

    return middleware
