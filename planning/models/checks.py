from django.db import models

from core.models import Singleton


class StoredCheck(Singleton):
    """The last check of the plan in force, which a worker made for all pages to show."""

    checked_at = models.DateTimeField(help_text="When it began.")
    basis = models.CharField(max_length=64, help_text="A digest of the network, plan and orders.")
    levels_basis = models.CharField(max_length=64, help_text="A digest of the outlooks.")
    seconds = models.FloatField(default=0, help_text="Of processor time that it took.")
    report = models.JSONField(default=dict)

    class Meta(Singleton.Meta):
        default_permissions = ()

    def __str__(self) -> str:
        return "Check of the plan in force"
