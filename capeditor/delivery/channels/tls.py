import ssl
from functools import lru_cache


@lru_cache(maxsize=32)
def trusting(authority: str) -> ssl.SSLContext:
    """Verifies by the given PEM certificates, or without any by the system's."""
    return ssl.create_default_context(cadata=authority or None)
