"""Bring an archive in, a batch to a transaction, so that a killed import leaves whole alerts."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from hashlib import sha256

from django.db.models import Max

from capeditor import conf
from capeditor.alerts import ledger
from capeditor.alerts.archive.batch import Batch
from capeditor.alerts.archive.incidents import take_incidents
from capeditor.alerts.archive.pieces import (
    IncidentPiece,
    MessagePiece,
    Outcome,
    Piece,
    read_piece,
)
from capeditor.alerts.archive.rows import REF_BY
from capeditor.alerts.archive.sources import records_under
from capeditor.alerts.models import Alert, Incident, Reference, State
from capeditor.cap.limits import MEGABYTE
from capeditor.cap.problems import InputError, gettext_noop

# Small enough that a forecaster who issues during an import hardly waits for the lock.
BATCH_PIECES = 400
BATCH_BYTES = 4 * MEGABYTE


@dataclass
class Tally:
    """Counts of messages and documents. Each is in exactly one of the first four."""

    imported: int = 0
    with_findings: int = 0
    already_there: int = 0
    rejected: int = 0
    # Messages that no public route serves, by sender.
    strangers: Counter[str] = field(default_factory=Counter)
    not_public: Counter[str] = field(default_factory=Counter)

    @property
    def total(self) -> int:
        return self.imported + self.with_findings + self.already_there + self.rejected


def import_archive(
    paths: Iterable[str],
    *,
    dry_run: bool = False,
    on_rejection: Callable[[str, InputError], None],
    on_progress: Callable[[Tally], None],
) -> Tally:
    tally, rehearsal = Tally(), _Rehearsal()
    last_alert = Alert.objects.aggregate(last=Max("pk"))["last"] or 0
    last_incident = Incident.objects.aggregate(last=Max("pk"))["last"] or 0

    def reject(file: str, error: InputError) -> None:
        tally.rejected += 1
        on_rejection(file, error)

    for pieces in _batches(paths, reject):
        with nullcontext() if dry_run else ledger.locked():
            batch = Batch(
                [each for each in pieces if not isinstance(each, IncidentPiece)], last_alert
            )
            if not dry_run:
                batch.save()
            incidents = [each for each in pieces if isinstance(each, IncidentPiece)]
            take_incidents(incidents, last_incident, save=not dry_run)
        for piece in pieces:
            if dry_run:
                rehearsal.recall(piece)
            if piece.outcome is Outcome.CONFLICT:
                reject(piece.file, _conflict(piece))
            else:
                _count(tally, piece)
        on_progress(tally)
    if not dry_run:
        _link_by_ref_by()
    return tally


def _batches(
    paths: Iterable[str], reject: Callable[[str, InputError], None]
) -> Iterator[list[Piece]]:
    """Reading and checking happen here, outside the lock."""
    pieces: list[Piece] = []
    size = 0
    for file, record in records_under(paths):
        try:
            piece = read_piece(file, record)
        except InputError as error:
            reject(file, error)
            continue
        is_full = len(pieces) >= BATCH_PIECES or size >= BATCH_BYTES
        # A pair is not parted, unless one identifier alone would swell the batch.
        if is_full and not (piece.identifier == pieces[-1].identifier != pieces[-2:][0].identifier):
            yield pieces
            pieces, size = [], 0
        pieces.append(piece)
        size += piece.size
    if pieces:
        yield pieces


class _Rehearsal:
    """What a dry run would have stored by now."""

    def __init__(self) -> None:
        self._contents: dict[tuple[type, str], bytes] = {}

    def recall(self, piece: Piece) -> None:
        if piece.outcome is not Outcome.NEW:
            return
        said = repr(piece.message) if isinstance(piece, MessagePiece) else piece.digest
        content, key = sha256(said.encode()).digest(), (type(piece), piece.identifier)
        if key in self._contents:
            piece.outcome = Outcome.SAME if self._contents[key] == content else Outcome.CONFLICT
        self._contents.setdefault(key, content)


def _count(tally: Tally, piece: Piece) -> None:
    if piece.outcome is Outcome.SAME:
        tally.already_there += 1
    elif piece.findings:
        tally.with_findings += 1
    else:
        tally.imported += 1
    if isinstance(piece, MessagePiece):
        message = piece.message
        if message.sender not in conf.service().senders:
            tally.strangers[message.sender] += 1
        elif message.scope != "Public":
            tally.not_public[message.sender] += 1


def _conflict(piece: Piece) -> InputError:
    template = gettext_noop(
        "Conflict: %(identifier)s is already stored with other content. The stored one stays."
    )
    return InputError(template, identifier=piece.identifier, line=piece.line)


def _link_by_ref_by() -> None:
    """A document may name its successor, whose own document does not name it back."""
    recorded = Alert.objects.filter(state=State.RECORDED)
    if not recorded.exists():
        return
    naming = Alert.objects.filter(extra__has_key=REF_BY).order_by("pk")
    last = 0
    while found := list(
        naming.filter(pk__gt=last).values_list("pk", "identifier", "extra")[:BATCH_PIECES]
    ):
        last = found[-1][0]
        links = [
            (name, later) for _key, name, extra in found for later in extra[REF_BY] if later != name
        ]
        with ledger.locked():
            successors = recorded.filter(identifier__in={later for _name, later in links})
            keys = dict(successors.values_list("identifier", "pk"))
            Reference.objects.bulk_create(
                (
                    Reference(alert_id=keys[later], identifier=name)
                    for name, later in links
                    if later in keys
                ),
                ignore_conflicts=True,
            )
