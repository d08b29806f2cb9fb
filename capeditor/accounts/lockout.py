"""Lock-out after failed sign-ins, which django-axes counts."""

import logging
from ipaddress import ip_address
from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.models import User
from django.db.models import Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django_otp import devices_for_user

log = logging.getLogger(__name__)


def client_address(request: HttpRequest) -> str:
    """Behind a proxy, the address that the proxy added last: a client can write the others."""
    if settings.BEHIND_PROXY:
        forwarded = request.headers.get("X-Forwarded-For", "").rpartition(",")[2]
        try:
            return str(ip_address(forwarded.strip().partition("%")[0]))
        except ValueError:
            pass
    return str(request.META.get("REMOTE_ADDR", ""))


def locked_out(request: HttpRequest, *_: Any) -> HttpResponse:
    log.warning("Refused a sign-in from %s: locked out.", client_address(request))
    minutes = int(settings.AXES_COOLOFF_TIME.total_seconds() // 60)
    return render(request, "accounts/locked_out.html", {"minutes": minutes}, status=429)


def is_locked(user: User) -> bool:
    """Whether the user is locked out from any address."""
    recent = AccessAttempt.objects.filter(
        username=user.username, attempt_time__gt=timezone.now() - settings.AXES_COOLOFF_TIME
    )
    by_address = recent.values("ip_address").annotate(failures=Sum("failures_since_start"))
    return bool(by_address.filter(failures__gte=settings.AXES_FAILURE_LIMIT).exists())


def forget_failed_sign_ins(user: User) -> None:
    AccessAttempt.objects.filter(username=user.username).delete()


def unlock(user: User) -> None:
    """Also ends the wait that doubles with each wrong code, which a new password does not."""
    forget_failed_sign_ins(user)
    for device in devices_for_user(user):
        device.throttle_reset()
