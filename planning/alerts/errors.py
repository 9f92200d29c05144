class NotDeliveredError(Exception):
    """An attempt failed, for a reason that is already put in words."""


class NoReceiverError(Exception):
    """There is nobody to send an alert to."""
