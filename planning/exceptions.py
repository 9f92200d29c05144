"""The errors of changing a plan, and of sending an alert."""

from datetime import timedelta

_MAX_REASONS_SHOWN = 20


class RefusedError(Exception):
    """A valid request that the present state does not allow. Each reason is a sentence."""

    def __init__(self, *reasons: str) -> None:
        super().__init__(*reasons)
        self.reasons = list(reasons[:_MAX_REASONS_SHOWN])
        if (hidden := len(reasons) - _MAX_REASONS_SHOWN) > 0:
            self.reasons.append(f"And {hidden} more.")

    def __str__(self) -> str:
        return "\n".join(self.reasons)


class NoChangeError(RefusedError):
    """An edit would leave its plan as it is. Nothing is saved, and nothing pinned."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"Nothing was changed: {cause}.")


class InputError(Exception):
    """A value in the request is wrong. `field` names it."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class NotDeliveredError(Exception):
    """An attempt to send an alert failed. The message says why."""

    def __init__(self, reason: str, retry_after: timedelta = timedelta(0)) -> None:
        super().__init__(reason)
        self.retry_after = retry_after


class ReceiverGoneError(Exception):
    """The receiver wants no more alerts, so another attempt is of no use."""


class NoReceiverError(Exception):
    """There is nobody to send an alert to."""
