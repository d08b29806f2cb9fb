"""What the frame around every signed-in page needs."""

from typing import Any

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from capeditor.accounts.roles import roles_of


def frame(request: HttpRequest) -> dict[str, Any]:
    # Lazy, so that a public page never touches the session.
    return {"roles": SimpleLazyObject(lambda: roles_of(request.user))}
