"""Windows and the end of the shift, for one rig on one day."""

from collections.abc import Callable, Mapping

import pulp

from solver.engine.bounds.rigs import Rig
from solver.engine.documents.fields import LAST_MINUTE
from solver.engine.problem import Problem

# For each origin and destination, an expression that is 1 if a trip drives from one to the other.
Roads = Mapping[tuple[int, int], pulp.LpAffineExpression]


def add_clocks(
    problem: Problem,
    model: pulp.LpProblem,
    new_time: Callable[[float, float], pulp.LpVariable],
    rig: Rig,
    day: int,
    roads: Roads,
) -> None:
    """Give each station a time of unloading, unless no trip could be late anyway."""
    home, shift_end = problem.home[rig.kind], problem.shifts[rig.kind][1]
    departure = problem.earliest_loading(rig.kind, day) + problem.load_minutes[rig.kind]
    windows = {place: problem.windows[place] for road in roads for place in road if place != home}
    minutes = {
        (origin, destination): problem.driving_minutes(rig.kind, origin, destination)
        + (0 if origin == home else problem.stations[origin].service_minutes)
        for origin, destination in roads
    }
    last_start = max([departure, *(opens for opens, _ in windows.values())])
    first_end = min([shift_end, *(closes for _, closes in windows.values())])
    if last_start + (rig.most_stops + 1) * max(minutes.values(), default=0) <= first_end:
        return

    unloading = {station: new_time(*window) for station, window in windows.items()}
    for (origin, destination), is_driven in roads.items():
        leaves = departure if origin == home else unloading[origin]
        due = shift_end if destination == home else unloading[destination]
        slack = LAST_MINUTE + departure
        model += leaves + (minutes[origin, destination] + slack) * is_driven <= due + slack
