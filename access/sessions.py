"""The session engine. Django looks for `SessionStore`, and salts stored sessions with that name."""

from django.contrib.sessions.backends import db

from core.transactions import atomic_under


class SessionStore(db.SessionStore):
    """Django's sessions in the database, saved without waiting for planning."""

    @atomic_under("sessions")
    def save(self, must_create: bool = False) -> None:
        super().save(must_create)
