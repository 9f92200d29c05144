"""How far the stored outlooks are behind the tanks' history."""

from datetime import datetime
from typing import NamedTuple

from django.db.models import Count, Min, Q

from network.models import Tank
from planning.forecasting.stored_outlooks import outdated_tanks
from planning.models import TankOutlook


class OutlookAge(NamedTuple):
    oldest: datetime | None  # when the oldest outlook was made
    behind: int  # tanks with readings, deliveries or sales that their outlooks lack
    missing: int  # tanks that have no outlook yet

    @property
    def waiting(self) -> int:
        return self.behind + self.missing


def outlook_age() -> OutlookAge:
    outlooks = TankOutlook.objects.filter(tank__in=Tank.objects.managed())
    outdated = outdated_tanks().aggregate(
        behind=Count("outlook"), missing=Count("pk", filter=Q(outlook=None))
    )
    return OutlookAge(**outlooks.aggregate(oldest=Min("as_of")), **outdated)
