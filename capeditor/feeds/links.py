"""Public addresses. Those in feeds are absolute, and never come from the request's host."""

from urllib.parse import urlencode

from django.urls import reverse

from capeditor import conf


def local(route: str, *arguments: str, **query: str) -> str:
    path = reverse(f"feeds:{route}", args=arguments)
    return f"{path}?{urlencode(query)}" if query else path


def absolute(route: str, *arguments: str, **query: str) -> str:
    return conf.public_url() + local(route, *arguments, **query)
