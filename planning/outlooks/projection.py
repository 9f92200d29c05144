"""How long a tank lasts on the trips that are already decided."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from django.utils import timezone

from planning.commitments.loads import TankKey
from planning.forecast import Outlook
from planning.forecast.inputs import Timed
from planning.lifecycle import plan_in_force
from planning.outlooks.due_drops import due_drops, not_yet_in_tank, projected_levels

# Both allow for rounding.
_EMPTY = 1e-6
_AN_INSTANT = timedelta(milliseconds=1)


def drops_to_come(outlooks: Mapping[TankKey, Outlook], now: datetime) -> dict[TankKey, list[Timed]]:
    """The fuel that the levels do not hold yet, and that can still be counted on."""
    due = due_drops(plan_in_force(), now)
    return {
        key: [(at.astimezone(UTC), load) for at, load in not_yet_in_tank(due[key], outlook, now)]
        for key, outlook in outlooks.items()
    }


def first_dry_moment(outlook: Outlook, drops: list[Timed], now: datetime) -> datetime | None:
    """When it first loses a sale, which an empty tank does not on a day without any."""
    for (start, level), (end, _) in pairwise(projected_levels(outlook, drops, now)):
        day = (timezone.localdate(start) - timezone.localdate(now)).days
        if level <= _EMPTY and end - start > _AN_INSTANT and outlook.demand[day] > 0:
            return start
    return None
