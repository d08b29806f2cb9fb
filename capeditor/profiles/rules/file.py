"""Rules for the file itself. The parser, the schema and the reader find their faults."""

from capeditor.profiles.rules.rule import ALL, MET, THREE, declare

declare("xml", "The file is well-formed XML, within the limits, without entities.", error=ALL)
declare("xsd", "The message passes the schema of its CAP version.", error=ALL)
declare("cap-version", "The message is CAP 1.2.", error=THREE)
declare("envelope", "`identifier`, `sender`, `sent`, `status` and `msgType` are filled.", error=ALL)
declare("bare-identifiers", "No white space surrounds `identifier` or `sender`.", error=ALL)
declare("references-form", "Each reference reads `sender,identifier,sent`.", error=ALL)
declare("time-form", "Each time is a real one, with a zone.", error=ALL)
declare("times-in-utc", "Each time ends in `+00:00`.", error=MET)
declare("text-length", "No text is longer than 20,000 characters.", error=ALL)
declare("polygon-form", "A polygon is a list of `latitude,longitude` points.", error=ALL)
declare("polygon-closed", "A polygon ends with its first point.", error=ALL)
declare("circle-form", "A circle is a point and a radius.", error=ALL)
declare("height-form", "`altitude` and `ceiling` are numbers.", error=ALL)

declare("readable", "The file is CAP or an alert document, and its meaning is certain.", error=ALL)
declare("document-form", "A document's codes, numbers and rings are as in the table.", error=ALL)
declare(
    "document-dialect",
    "A document has none of the looser forms that real ones have, such as `0ft` or `saved_at`.",
    warning=ALL,
)
