"""Send a request to one address only."""

from typing import Any
from urllib.request import HTTPRedirectHandler, Request, build_opener


class _NoRedirects(HTTPRedirectHandler):
    def redirect_request(self, *answer: Any, **details: Any) -> None:
        """Return no new request, so that a redirect raises `HTTPError`."""


def open_without_redirects(request: Request, timeout: float) -> Any:
    return build_opener(_NoRedirects).open(request, timeout=timeout)
