from django.db import models


class ThinningProgress(models.Model):
    """How far a tank's readings have been thinned."""

    tank = models.OneToOneField("network.Tank", models.CASCADE, primary_key=True, related_name="+")
    before = models.DateField(help_text="The readings of earlier dates are thinned.")
    checked_at = models.DateTimeField(help_text="Those that were stored later are not.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Thinned before {self.before}"
