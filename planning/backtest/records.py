"""What a policy knows of the tanks: readings, delivery notes, and the forecast made from them."""

from dataclasses import replace
from datetime import UTC, datetime, time, timedelta

from planning.backtest.network import WEEK
from planning.backtest.world import Pour, World
from planning.forecast import EnteredStock, Figures, History, Policy, forecast_tank
from planning.forecast.inputs import HISTORY_DAYS, Timed
from planning.rolling import LOOK_AHEAD_DAYS
from planning.rolling.preparing import Outlooks
from solver.engine import Scenario


class Records:
    """They begin empty, so the planner's figures serve at first, as in a new installation."""

    def __init__(self, network: Scenario) -> None:
        self.start = datetime.combine(network.start_date, time(), UTC)
        self._days = network.days + LOOK_AHEAD_DAYS
        self._figures = [
            Figures(
                capacity=tank.capacity,
                stock=EnteredStock(self.start, tank.stock),
                demand=self._from_monday(tank.demand),
                safety_stock=tank.safety_stock and self._from_monday(tank.safety_stock),
                closed_on=station.closed_on,
            )
            for station in network.stations
            for tank in station.tanks
        ]
        self._readings: list[list[Timed]] = [[] for _ in self._figures]
        self._deliveries: list[list[Timed]] = [[] for _ in self._figures]

    def note_deliveries(self, midnight: datetime, poured: list[Pour]) -> None:
        """One note for each tank and stop, however many compartments it took."""
        for minute, tank, quantity in poured:
            # Never on the stroke of midnight, where it could be part of that night's reading.
            at, notes = midnight + timedelta(minutes=minute, seconds=30), self._deliveries[tank]
            earlier = notes.pop()[1] if notes and notes[-1][0] == at else 0.0
            notes.append((at, earlier + quantity))

    def read_gauges(self, world: World, now: datetime) -> Outlooks:
        """Fuel that a night shift has yet to unload counts as if it were in its tank."""
        for readings, level in zip(self._readings, world.levels.tolist(), strict=True):
            readings.append((now, level))
        oldest = now - timedelta(HISTORY_DAYS + 1)
        outlooks = []
        for figures, *reports in zip(self._figures, self._readings, self._deliveries, strict=True):
            for report in reports:
                report[:] = [entry for entry in report if entry[0] >= oldest]
            history = History(readings=reports[0], deliveries=reports[1])
            outlooks.append(forecast_tank(history, figures, Policy(), now, self._days))
        for _, tank, quantity in world.on_the_road:
            level = outlooks[tank].level + quantity
            outlooks[tank] = replace(outlooks[tank], level=level, runs_out_at=None)
        return dict(zip(world.keys, outlooks, strict=True))

    def _from_monday(self, week: list[float]) -> list[float]:
        return [week[(weekday - self.start.weekday()) % WEEK] for weekday in range(WEEK)]
