"""The Content-Security-Policy: what a browser may load and run on each page."""

import re
from collections.abc import Callable
from urllib.parse import urlsplit

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

_Handler = Callable[[HttpRequest], HttpResponseBase]

_POLICY = {
    "default-src": "'none'",
    "script-src": "'self'",
    "style-src": "'self' 'unsafe-inline'",  # unfold's colours, Swagger UI, the timeline's bars
    "img-src": "'self' data:",  # Swagger UI's icons, and Leaflet's blank tile
    "font-src": "'self'",
    "connect-src": "'self'",
    "form-action": "'self'",
    "base-uri": "'none'",
    "frame-ancestors": "'none'",
}
_SUBDOMAINS = "abc"  # what Leaflet puts for {s}
_HOST_AND_PORT = re.compile(r"[a-z0-9-]+(\.[a-z0-9-]+)*(:[0-9]+)?", re.ASCII | re.IGNORECASE)


def content_security_policy(get_response: _Handler) -> _Handler:
    def handle(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        policy = dict(_POLICY)
        if request.resolver_match and request.resolver_match.app_name == "admin":
            policy["script-src"] += " 'unsafe-eval'"  # unfold's Alpine compiles its attributes
        if tile_url := getattr(request, "tile_url", ""):  # set by {% leaflet %}
            policy["img-src"] = " ".join([policy["img-src"], *_tile_sources(tile_url)])
        response["Content-Security-Policy"] = "; ".join(map(" ".join, policy.items()))
        # The script of the API's documentation holds a CSRF token, so no other site may load it.
        response["Cross-Origin-Resource-Policy"] = "same-origin"
        return response

    return handle


def _tile_sources(tile_url: str) -> list[str]:
    """Return the tile server's origins, or its scheme if a policy cannot name the host (IPv6)."""
    parts = urlsplit(tile_url)
    if parts.scheme not in ("http", "https"):
        return []
    hosts = sorted({parts.netloc.replace("{s}", letter) for letter in _SUBDOMAINS})
    if all(map(_HOST_AND_PORT.fullmatch, hosts)):
        return [f"{parts.scheme}://{host}" for host in hosts]
    return [f"{parts.scheme}:"]


def send_drivers_to_their_trips(
    get_response: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    """A user who may do nothing but drive has their trips as their first page."""

    def handle(request: HttpRequest) -> HttpResponseBase:
        is_first_page = request.path == reverse("admin:index")
        if is_first_page and request.user.get_all_permissions() == {"planning.drive_trips"}:
            return redirect("admin:planning_driver_my_trips")
        return get_response(request)

    return handle
