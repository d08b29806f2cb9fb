"""Log lines with UTC times and without secrets."""

import logging
import re
import time

_SECRETS = re.compile(
    r"""
      (?P<link> /desk/(?:first-admin|password/reset)/ ) [^\s'"]+
    | (?P<user> ://[^\s/:@]*: ) [^\s/]+ (?=@)
    | (?P<named> (?:password|secret|token|key)= ) [^\s&'"]+
    | (?P<bearer> \bBearer\s ) [\w.~+/=-]+
    | (?P<webhook> \bwhsec_ ) [\w+/=]+
    """,
    re.VERBOSE | re.IGNORECASE,
)


class DiscreetFormatter(logging.Formatter):
    """A last net, over tracebacks too: the desk's own lines hold no secret to begin with."""

    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s", "%Y-%m-%dT%H:%M:%SZ")
        self.converter = time.gmtime

    def format(self, record: logging.LogRecord) -> str:
        return _SECRETS.sub(
            lambda found: f"{found[found.lastindex or 0]}***", super().format(record)
        )
