"""Post an alert to the webhook, signed according to Standard Webhooks 1.0.0."""

import base64
import hashlib
import hmac
import json
from datetime import UTC, timedelta
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from urllib.error import HTTPError
from urllib.request import Request

from django.conf import settings
from django.utils import timezone

from core.http import open_without_redirects
from planning.exceptions import NotDeliveredError, ReceiverGoneError
from planning.models.alerts import Alert, DisabledWebhook

_DISABLED = (
    "The webhook is disabled, since its receiver answered 410 Gone. To enable it, try this alert"
    " again, send a test alert, or change FUELIRP_WEBHOOK_URL."
)


def signature(key: bytes, message_id: str, timestamp: int, body: bytes) -> str:
    digest = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return f"v1,{base64.b64encode(digest).decode()}"


def post_alert(alert: Alert) -> None:
    if not settings.WEBHOOK_URL:
        raise NotDeliveredError("No webhook is set up: FUELIRP_WEBHOOK_URL is empty.")
    url_digest = hashlib.sha256(settings.WEBHOOK_URL.encode()).hexdigest()
    if DisabledWebhook.objects.filter(pk=url_digest).exists():
        raise ReceiverGoneError(_DISABLED)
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
        open_without_redirects(request, settings.WEBHOOK_TIMEOUT).close()
    except HTTPError as error:
        error.close()
        if error.code == HTTPStatus.GONE:
            DisabledWebhook.objects.get_or_create(pk=url_digest)
            raise ReceiverGoneError(_DISABLED) from None
        hint = " Redirects are not followed." if 300 <= error.code < 400 else ""
        wait = _retry_after(error.headers.get("Retry-After", ""))
        raise NotDeliveredError(f"The receiver answered {error.code}.{hint}", wait) from None


def _retry_after(header: str) -> timedelta:
    """Parse a Retry-After header, in seconds or as a date. Return zero if it is invalid."""
    try:
        if header.strip().isdecimal():
            return timedelta(seconds=int(header))
        moment = parsedate_to_datetime(header)
        return moment.replace(tzinfo=moment.tzinfo or UTC) - timezone.now()
    except (OverflowError, ValueError):
        return timedelta(0)
