"""The alert document: a warning as GeoJSON, in the form of MET Norway's CouchDB table."""

from capeditor.profiles.document.model import Document, IncidentDocument, Link
from capeditor.profiles.document.read import read_document
from capeditor.profiles.document.write import write_document

__all__ = ["Document", "IncidentDocument", "Link", "read_document", "write_document"]
