"""Later loading, for trucks that would otherwise stand waiting with fuel on board."""

import math

from solver.engine.control import Control
from solver.engine.documents.fields import to_clock
from solver.engine.evaluation.routes import route_of
from solver.engine.finishing.editor import Change, PlanEditor
from solver.engine.problem import TOLERANCE


def start_later(editor: PlanEditor, control: Control) -> None:
    """Raise each trip's `not_before` as far as its waits absorb it, and as it costs nothing."""
    for route, members in editor.members.items():
        for index in members if control.has_time_for(route.day) else ():
            if editor.trips[index].started is None and index not in editor.kept:
                _delay(editor, index)


def _delay(editor: PlanEditor, index: int) -> None:
    trip, before = editor.trips[index], editor.drive(index)
    idle = sum(stop.unloading - stop.arrival for stop in before.stops)
    minute = math.floor(before.loading + TOLERANCE)
    route = route_of(editor.problem, trip)
    back = editor.ledger.routes[route].drives[-1].arrival

    def attempt(delay: int) -> Change | None:
        delayed = trip.model_copy(update={"not_before": to_clock(minute + delay)})
        change = editor.propose({index: delayed})
        if change is None or not change.is_free:
            return None
        # A wait may have served as a break, which the driver would now take on top.
        after = editor.drive(index, change)
        is_in_time = (
            after.stops[-1].unloading <= before.stops[-1].unloading + TOLERANCE
            and change.routes[route].drives[-1].arrival <= back + TOLERANCE
        )
        return change if is_in_time else None

    editor.apply_largest(attempt, math.floor(before.loading + idle + TOLERANCE) - minute)
