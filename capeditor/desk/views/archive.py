"""Searching what has been issued."""

import csv
import re
from collections.abc import Iterator

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from capeditor import conf
from capeditor.accounts.roles import DeskRequest, role_required
from capeditor.alerts.models import Alert, Listing, State
from capeditor.alerts.search import Results, newest_first, search
from capeditor.cap.times import format_time
from capeditor.desk.forms.archive import SearchForm
from capeditor.desk.presenting.chart import month_bars

PAGE_SIZE = 50
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])""")


@role_required()
@require_safe
def archive(request: DeskRequest) -> HttpResponseBase:
    form = SearchForm(request.GET)
    if not form.is_valid():
        return render(request, "desk/archive.html", {"form": form})
    if "csv" in request.GET:
        headers = {"Content-Disposition": 'attachment; filename="warnings.csv"'}
        lines = _csv(newest_first(search(form.query())))
        return StreamingHttpResponse(lines, "text/csv; charset=utf-8", headers=headers)
    results = Results(form.query())
    paginator: Paginator[int] = Paginator(results, PAGE_SIZE)  # type: ignore[arg-type]
    page = paginator.get_page(request.GET.get("page"))
    alerts = Alert.objects.brief().defer("outline").filter(message__in=list(page))
    context = {
        "form": form,
        "page": page,
        "alerts": alerts.select_related("incident").order_by("-message__listing__sent", "-pk"),
        "bars": month_bars(results.counts),
    }
    return render(request, "desk/archive.html", context)


@role_required()
@require_safe
def unsent(request: DeskRequest) -> HttpResponse:
    """What has no message, and so is neither on the board nor in a search."""
    alerts = Alert.objects.brief().filter(state__in=[State.DISCARDED, State.RECORDED])
    paginator = Paginator(alerts.select_related("incident").order_by("-pk"), PAGE_SIZE)
    page = paginator.get_page(request.GET.get("page"))
    return render(request, "desk/unsent.html", {"page": page, "alerts": page})


class _Lines:
    def write(self, line: str) -> str:
        return line


def _csv(listings: QuerySet[Listing]) -> Iterator[str]:
    languages = [language.key for language in conf.service().languages]
    writer = csv.writer(_Lines(), quoting=csv.QUOTE_ALL)
    columns = {
        "identifier": "message__identifier",
        **{name: name for name in ("status", "kind", "phenomenon", "colour")},
        "severity": "message__alert__severity",
        "certainty": "message__alert__certainty",
        "incident": "message__alert__incident__number",
        "incident_name": "message__alert__incident__name",
    }
    times = ("sent", "onset", "expires")
    text_columns = [(name, key) for name in ("area_desc", "description") for key in languages]
    # The mark makes spreadsheets read the file as UTF-8.
    yield "\ufeff" + writer.writerow([*columns, *times, *map("_".join, text_columns)])
    for row in listings.values(*columns.values(), *times, "message__alert__texts").iterator():
        texts = row["message__alert__texts"]
        cells = [
            *(row[path] or "" for path in columns.values()),
            *(format_time(row[name]) if row[name] else "" for name in times),
            *(texts.get(key, {}).get(name, "") for name, key in text_columns),
        ]
        yield writer.writerow(map(as_plain_text, cells))


def as_plain_text(cell: str) -> str:
    """Put an apostrophe wherever a spreadsheet could begin a formula.

    A Nordic spreadsheet splits on semicolons, and then sees no quotes around the later fields.
    """
    return _FORMULA_START.sub(r"\1'", cell)
