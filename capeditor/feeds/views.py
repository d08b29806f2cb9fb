"""The CAP routes: the index, each message and its picture."""

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from capeditor.feeds import documents
from capeditor.feeds.answer import public, refusal, respond
from capeditor.feeds.query import language_of


@public
def index(request: HttpRequest, test: bool = False) -> HttpResponseBase:
    return respond(request, documents.atom_index(language_of(request.GET), test=test))


@public
def message(request: HttpRequest, identifier: str) -> HttpResponseBase:
    return respond(request, documents.message(identifier))


@public
def picture(request: HttpRequest, identifier: str) -> HttpResponseBase:
    try:
        return respond(request, documents.picture(identifier))
    except documents.NoPicture:
        return refusal(503, "The picture could not be drawn. Try again shortly.")


@public
def missing(request: HttpRequest) -> HttpResponseBase:
    return refusal(404, "Nothing has this address.")
