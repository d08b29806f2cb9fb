"""What this process keeps until the next message is stored, by any process."""

from collections.abc import Callable, Hashable
from datetime import datetime

from django.db import connection
from django.utils import timezone

from capeditor.alerts.models import Ledger
from capeditor.feeds.answer import LONG_AGO, Answer

KEPT_BYTES = 12 * 1024 * 1024
# What an answer costs besides its body, so that many small ones are bounded too.
_OVERHEAD = 2048
# Plain SQL: the ORM would take longer to build this than a whole feed takes to serve.
_EDITION_QUERY = f"SELECT edition FROM {Ledger._meta.db_table} WHERE id = 1"


class Edition:
    def __init__(self, name: str, published: datetime) -> None:
        self.name = name
        self.published = published
        self._answers: dict[Hashable, Answer] = {}
        self._size = 0

    def keep(self, key: Hashable, build: Callable[[], Answer]) -> Answer:
        """The answer kept under the key, built anew if it is missing or its time is up."""
        answer = self._answers.get(key)
        if answer and answer.validity.since <= timezone.now() < answer.validity.until:
            return answer
        answer = build()
        size = len(answer.body) + _OVERHEAD
        if self._size + size > KEPT_BYTES:
            # Whatever is in demand is back with the next request.
            self._answers, self._size = {}, 0
        self._answers[key] = answer
        self._size += size
        return answer


_latest: Edition | None = None


def current_edition() -> Edition:
    """The one query of a request. Read messages after it, so that none is older than its name."""
    global _latest
    with connection.cursor() as cursor:
        cursor.execute(_EDITION_QUERY)
        (name,) = cursor.fetchone() or ("",)
    edition = _latest
    if edition is None or edition.name != name:
        ledger = Ledger.objects.filter(pk=1).exclude(edition="")
        name, published = ledger.values_list("edition", "published_at").first() or ("", LONG_AGO)
        edition = _latest = Edition(name, published.replace(microsecond=0))
    return edition


def forget_edition() -> None:
    global _latest
    _latest = None
