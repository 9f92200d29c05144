"""Post an alert, signed as Standard Webhooks 1.0.0 lays down."""

import base64
import hmac
import json
from typing import Any
from urllib.error import HTTPError
from urllib.request import HTTPRedirectHandler, Request, build_opener

from django.conf import settings
from django.utils import timezone

from planning.alerts.errors import NotDeliveredError
from planning.models.alerts import Alert


class _NoRedirects(HTTPRedirectHandler):
    def redirect_request(self, *answer: Any, **details: Any) -> None:
        """Without a new request, the answer counts as an error."""


def signature(key: bytes, message_id: str, timestamp: int, body: bytes) -> str:
    digest = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return f"v1,{base64.b64encode(digest).decode()}"


def post_alert(alert: Alert) -> None:
    if not settings.WEBHOOK_URL:
        raise NotDeliveredError("No webhook is set up: FUELIRP_WEBHOOK_URL is empty.")
    created_at = alert.created_at.isoformat(timespec="seconds")
    body = json.dumps({"type": alert.event, "timestamp": created_at, "data": alert.data}).encode()
    message_id, timestamp = str(alert.message_id), int(timezone.now().timestamp())
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "FuelIRP",
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": signature(settings.WEBHOOK_KEY, message_id, timestamp, body),
    }
    request = Request(settings.WEBHOOK_URL, body, headers)
    try:
        build_opener(_NoRedirects).open(request, timeout=settings.WEBHOOK_TIMEOUT).close()
    except HTTPError as error:
        error.close()
        hint = " Redirects are not followed." if 300 <= error.code < 400 else ""
        raise NotDeliveredError(f"The receiver answered {error.code}.{hint}") from None
