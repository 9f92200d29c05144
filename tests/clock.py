"""A clock that tests can set, in their own process and in a cluster's. It goes on ticking."""

from datetime import UTC, datetime, timedelta


class _StandsForDatetime(type):
    def __instancecheck__(cls, value):
        return isinstance(value, datetime)


class Clock:
    """It keeps its distance from the real time in a file, which other processes can share."""

    def __init__(self, path):
        self.path = path

    def set(self, moment):
        self._write((moment - datetime.now(UTC)).total_seconds())

    def advance(self, **span):
        self._write(self.offset() + timedelta(**span).total_seconds())

    def offset(self):
        return float(self.path.read_text()) if self.path.exists() else 0

    def _write(self, seconds):
        draft = self.path.with_suffix(".new")
        draft.write_text(str(seconds))
        draft.replace(self.path)

    def datetime_class(self):
        """For `django.utils.timezone.datetime`, which reaches even a field's `default=now`."""
        offset = self.offset

        class Shifted(datetime, metaclass=_StandsForDatetime):
            @classmethod
            def now(cls, tz=None):
                return datetime.now(tz) + timedelta(seconds=offset())

        return Shifted
