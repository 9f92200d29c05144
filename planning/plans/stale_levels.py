"""The levels that were already out of date when a plan was made."""

from datetime import datetime
from typing import NamedTuple

from planning.models import Plan, Replan


class StaleLevel(NamedTuple):
    station: str
    tank: str
    known_at: datetime


def stale_levels(plan: Plan) -> list[StaleLevel]:
    """The tanks whose levels the plan worked out from an old reading, the oldest first."""
    stored = Replan.objects.filter(run=plan.run_id).values_list("stale_levels", flat=True).first()
    return [StaleLevel(s, tank, datetime.fromisoformat(at)) for s, tank, at in stored or []]
