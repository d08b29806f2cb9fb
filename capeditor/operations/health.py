"""Answers for a load balancer and for Prometheus."""

from collections.abc import Callable

from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from capeditor.alerts import signing
from capeditor.delivery.health import queue_age, worker_pulse
from capeditor.operations.models import SharedValue

Handler = Callable[[HttpRequest], HttpResponseBase]


@require_safe
@never_cache
def healthz(request: HttpRequest) -> HttpResponse:
    """Whether this host can serve warnings. A silent worker is no reason to stop asking it."""
    try:
        SharedValue.objects.exists()
    except DatabaseError:
        return _no_database()
    return HttpResponse("ok\n", content_type="text/plain")


@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    """Nothing is counted in a process, so it does not matter which one is asked."""
    try:
        pulse, age = worker_pulse(), queue_age()
    except DatabaseError:
        return _no_database()
    gauges = [
        _gauge(
            "delivery_queue_age_seconds",
            "How long the oldest undelivered message has waited.",
            age.total_seconds(),
        ),
        _gauge(
            "worker_pulse_timestamp_seconds",
            "When a delivery worker was last heard from; 0 if never.",
            pulse.timestamp() if pulse else 0,
        ),
        _gauge(
            "signing_problems",
            "Above 0 if this host's signing key is unusable or about to expire.",
            len(signing.problems()),
        ),
    ]
    return HttpResponse("".join(gauges), content_type="text/plain; version=0.0.4; charset=utf-8")


def _gauge(short_name: str, meaning: str, value: float) -> str:
    name = f"capeditor_{short_name}"
    return f"# HELP {name} {meaning}\n# TYPE {name} gauge\n{name} {value}\n"


def _no_database() -> HttpResponse:
    return HttpResponse("no database\n", content_type="text/plain", status=503)


PROBES: dict[str, Handler] = {"/healthz": healthz, "/metrics": metrics}


def answer_probes(get_response: Handler) -> Handler:
    """Probes call a host by its own address, so they come before the check of the Host header."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        return PROBES.get(request.path_info, get_response)(request)

    return middleware
