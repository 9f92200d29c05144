from django.conf import settings
from django.db import models

from planning.models.vehicle_reference import VehicleReference


class Driver(VehicleReference):
    """The truck that a user drives. Several users may share one."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="driver")

    class Meta(VehicleReference.Meta):
        permissions = [("drive_trips", "Can see and report the trips of their own truck")]

    def __str__(self) -> str:
        return self.user.get_username()
