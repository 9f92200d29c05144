"""The two ways to say no to a change."""

_MOST_REASONS_SHOWN = 20


class RefusedError(Exception):
    """The present state of things does not allow it. Each reason is a sentence."""

    def __init__(self, *reasons: str) -> None:
        super().__init__(*reasons)
        self.reasons = list(reasons[:_MOST_REASONS_SHOWN])
        if (hidden := len(reasons) - _MOST_REASONS_SHOWN) > 0:
            self.reasons.append(f"And {hidden} more.")

    def __str__(self) -> str:
        return "\n".join(self.reasons)


class InputError(Exception):
    """What was asked makes no sense, whatever the state of things."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field
