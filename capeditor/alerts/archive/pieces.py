"""A record that has been read and checked, and waits to be stored."""

from dataclasses import dataclass
from enum import Enum
from hashlib import sha256

from capeditor import conf
from capeditor.alerts.archive.rows import fingerprint
from capeditor.cap.message import Message
from capeditor.cap.problems import Finding, InputError, gettext_noop
from capeditor.profiles.check import read_and_check
from capeditor.profiles.document import Document, IncidentDocument
from capeditor.profiles.document.couch import Item
from capeditor.profiles.document.model import LONGEST_IDENTIFIER
from capeditor.profiles.document.read import read_item
from capeditor.profiles.mending import mended
from capeditor.profiles.records import Xml


class Outcome(Enum):
    NEW = "new"
    SAME = "same"
    CONFLICT = "conflict"


@dataclass(kw_only=True, slots=True)
class Piece:
    file: str
    line: int | None
    size: int
    identifier: str
    digest: str
    findings: list[Finding]
    outcome: Outcome = Outcome.NEW


@dataclass(kw_only=True, slots=True)
class MessagePiece(Piece):
    xml: bytes
    message: Message


@dataclass(kw_only=True, slots=True)
class DocumentPiece(Piece):
    document: Document


@dataclass(kw_only=True, slots=True)
class IncidentPiece(Piece):
    incident: IncidentDocument


def read_piece(file: str, record: Xml | Item | InputError) -> Piece:
    if isinstance(record, InputError):
        raise record
    piece = _message(file, record.data) if isinstance(record, Xml) else _document(file, record)
    if not is_storable(piece.identifier):
        raise InputError(
            gettext_noop(
                "It needs an identifier of one line and at most %(limit)s characters. "
                "“Start from a file” in the desk can still open it."
            ),
            limit=LONGEST_IDENTIFIER,
            line=piece.line,
        )
    return piece


def is_storable(identifier: str) -> bool:
    return 0 < len(identifier) <= LONGEST_IDENTIFIER and identifier.isprintable()


def _message(file: str, xml: bytes) -> Piece:
    message, findings = read_and_check(xml)
    return MessagePiece(
        file=file,
        line=None,
        size=len(xml),
        identifier=message.identifier,
        digest=sha256(xml).hexdigest(),
        findings=findings,
        xml=xml,
        message=message,
    )


def _document(file: str, item: Item) -> Piece:
    reading = read_item(item, conf.service())
    document, line, size = reading.document, item.line_of("_id"), len(item.text)
    if isinstance(document, IncidentDocument):
        return IncidentPiece(
            file=file,
            line=line,
            size=size,
            identifier=document.number,
            digest=sha256(repr(document).encode()).hexdigest(),
            findings=[],
            incident=document,
        )
    findings = [each for each in reading.departures if each.is_error]
    if document.status == "Draft":
        document, notices = mended(document)
        findings += [Finding(rule="no-mojibake", level="warning", phrase=each) for each in notices]
    return DocumentPiece(
        file=file,
        line=line,
        size=size,
        identifier=document.identifier,
        digest=fingerprint(document),
        findings=findings,
        document=document,
    )
