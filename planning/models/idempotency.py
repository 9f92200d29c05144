from django.conf import settings
from django.db import models

LONGEST_KEY = 255


class IdempotencyKey(models.Model):
    """A user's name for the request that queued a run. It is kept as long as the run is."""

    run = models.OneToOneField("solver.Run", models.CASCADE, related_name="+")
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", db_index=False
    )
    key = models.CharField(max_length=LONGEST_KEY)
    digest = models.CharField(max_length=64, help_text="Of the request's route and body.")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="idempotencykey_once")]

    def __str__(self) -> str:
        return self.key
