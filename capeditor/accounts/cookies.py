"""Cookies belong to /desk/ and /admin/ alone, so that a cache in front never sees one."""

from collections.abc import Callable

from django.http import HttpRequest
from django.http.response import HttpResponseBase

Handler = Callable[[HttpRequest], HttpResponseBase]

DESK, ADMIN = "/desk/", "/admin/"
# A cookie has one path, so each has a twin for the admin.
_TWIN = "admin_"


def is_private(request: HttpRequest) -> bool:
    return request.path_info.startswith((DESK, ADMIN))


def keep_cookies_private(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        if not is_private(request):
            request.COOKIES = {}
            response = get_response(request)
            response.cookies.clear()
            return response

        for name, value in list(request.COOKIES.items()):
            if name.startswith(_TWIN):
                request.COOKIES.setdefault(name.removeprefix(_TWIN), value)
        response = get_response(request)
        for name, cookie in list(response.cookies.items()):
            cookie["path"] = DESK
            response.cookies[_TWIN + name] = cookie.value
            response.cookies[_TWIN + name].update({**cookie, "path": ADMIN})
        return response

    return middleware
