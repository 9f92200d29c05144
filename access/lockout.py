"""Wrong passwords lock a user name for a while, for the address or browser that sent them.

A browser in which the user has logged in before holds a cookie and has a count of its own. So a
stranger cannot lock it out, not even from the same address.
"""

import hashlib
import math
import secrets
from datetime import datetime, timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils import timezone

from access.changelog import Action, log
from access.models import FailedLogin
from core.transactions import atomic_under

WINDOW = timedelta(minutes=15)
MAX_FROM_ONE_SOURCE = 5
MAX_FROM_ALL_ADDRESSES = 30
_LOCK = "failed logins"
_BROWSER = "browser "
_BROWSER_KNOWN_FOR = timedelta(days=365)


class LockedOutError(ValidationError):
    """A `ValidationError`, so that the login form shows its message."""

    def __init__(self, until: datetime) -> None:
        self.seconds = math.ceil((until - timezone.now()).total_seconds())
        minutes = math.ceil(self.seconds / 60)
        super().__init__(
            f"Too many failed logins: this user name is locked out for {minutes} min."
            " An administrator can unlock it sooner.",
            "locked_out",
        )


class Attempt:
    """One login attempt. Raises `LockedOutError` if the user name is locked for its source."""

    def __init__(self, request: HttpRequest, username: str) -> None:
        self.username, self.source = username, _source(request, username)
        self._failures = list(self._recent())
        if until := self._locked_until():
            raise LockedOutError(until)

    def succeed(self) -> None:
        if any(source == self.source for source, _ in self._failures):
            with atomic_under(_LOCK):
                FailedLogin.objects.filter(username=self.username, source=self.source).delete()

    @atomic_under(_LOCK)
    def fail(self) -> None:
        FailedLogin.objects.filter(at__lte=timezone.now() - WINDOW).delete()
        FailedLogin.objects.create(username=self.username, source=self.source)
        self._failures = list(self._recent())
        # An unknown name is not logged: it may be a password typed in the wrong field.
        if self._locked_until() and (user := User.objects.filter(username=self.username).first()):
            log(Action.LOCKED, user, f"After wrong passwords from {self.source}.")

    def _recent(self) -> QuerySet[FailedLogin, tuple[str, datetime]]:
        recent = FailedLogin.objects.filter(username=self.username, at__gt=timezone.now() - WINDOW)
        return recent.values_list("source", "at")

    def _locked_until(self) -> datetime | None:
        own = [at for source, at in self._failures if source == self.source]
        decisive = own[MAX_FROM_ONE_SOURCE - 1 :]
        if not self.source.startswith(_BROWSER):
            from_addresses = [
                at for source, at in self._failures if not source.startswith(_BROWSER)
            ]
            decisive += from_addresses[MAX_FROM_ALL_ADDRESSES - 1 :]
        return max(decisive) + WINDOW if decisive else None


@atomic_under(_LOCK)
def unlock(username: str) -> int:
    """Delete a user name's failed logins, and return how many there were."""
    count, _ = FailedLogin.objects.filter(username=username).delete()
    if count and (user := User.objects.filter(username=username).first()):
        log(Action.UNLOCKED, user)
    return count


def remember_browser(response: HttpResponseBase, username: str) -> None:
    response.set_signed_cookie(
        _cookie_name(username),
        secrets.token_hex(8),
        max_age=_BROWSER_KNOWN_FOR,
        path=reverse("admin:login"),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Strict",
    )


def _source(request: HttpRequest, username: str) -> str:
    browser = request.get_signed_cookie(_cookie_name(username), None, max_age=_BROWSER_KNOWN_FOR)
    # Waitress sets REMOTE_ADDR from a trusted proxy's header. We read no header ourselves.
    return f"{_BROWSER}{browser}" if browser else str(request.META.get("REMOTE_ADDR", ""))[:64]


def _cookie_name(username: str) -> str:
    """Return a name for each user. It is part of the signature, so the cookie fits no other."""
    return f"known_{hashlib.sha256(username.encode()).hexdigest()[:32]}"
