"""The simulated tanks, and what a policy sees of them: readings, deliveries and the forecast."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from planning.datatypes.outlook import ForecastPolicy, TimedValue
from planning.datatypes.trips import TankKey
from planning.forecasting.calibration import UNCALIBRATED, Calibration
from planning.forecasting.hourly_profile import to_profile
from planning.forecasting.inputs import HISTORY_DAYS, EnteredStock, TankHistory, TankParameters
from planning.forecasting.replay import WARM_UP_DAYS, ReplayedTank, replay
from planning.forecasting.tank_forecast import forecast_tank
from planning.replan.margins import LOOK_AHEAD_DAYS
from planning.replan.outlooks import Outlooks
from planning.studies.backtest.scenario import WEEK
from solver.engine import DAY_MINUTES, TOLERANCE, Scenario

_HOURS = np.linspace(0, DAY_MINUTES, 25)
_REPLAYED_TANKS = 100


class SimulatedDrop(NamedTuple):
    """Fuel for one tank, at a minute of the current day."""

    minute: int
    tank: TankKey
    quantity: float
    order: str | None = None


class Day(NamedTuple):
    """What happened on a simulated day. Arrays are by tank."""

    drops: list[SimulatedDrop]
    drops_not_fitting: int
    opening: Floats
    closing: Floats
    sold: Floats
    unmet: Floats


class SimulatedTanks:
    """Sales follow a station's hours of trade, and a drop enters when its unloading begins.

    A call-in tank keeps no stock: what it gets counts as sold.
    """

    def __init__(self, network: Scenario) -> None:
        tanks = [(station, tank) for station in network.stations for tank in station.tanks]
        self.levels = np.array([tank.stock for _, tank in tanks], float)
        self._tanks = [tank for _, tank in tanks]
        self._profiles = [to_profile(station.hourly_sales or [1] * 24) for station, _ in tanks]
        self._index = {(station.code, tank.code): i for i, (station, tank) in enumerate(tanks)}

    def run_day(self, drops: Sequence[SimulatedDrop], demand: Floats) -> Day:
        """Sell and deliver for one day. What does not fit in a tank goes back to the depot."""
        opening, levels = self.levels, self.levels.copy()
        sold, demanded, ordered = (np.zeros_like(levels) for _ in range(3))

        def sell(share: float, tank: int | slice) -> None:
            so_far = demand[tank] * share
            sales = np.minimum(levels[tank], so_far - demanded[tank])
            levels[tank] -= sales
            sold[tank] += sales
            demanded[tank] = so_far

        made, not_fitting = [], 0
        for drop in sorted(drops, key=lambda drop: drop[:3]):
            i = self._index[drop.tank]
            sell(float(np.interp(drop.minute, _HOURS, self._profiles[i])), i)
            if self._tanks[i].call_in:
                ordered[i] += (quantity := drop.quantity)
            else:
                quantity = min(drop.quantity, max(0.0, self._tanks[i].capacity - levels[i]))
                levels[i] += quantity
            not_fitting += bool(quantity < drop.quantity - TOLERANCE)
            made.append(drop._replace(quantity=float(quantity)))
        sell(1, slice(None))
        self.levels = levels
        unmet = np.where(demand - sold > TOLERANCE, demand - sold, 0.0)
        return Day(made, not_fitting, opening, levels, sold + ordered, unmet)


class TankRecords:
    """The readings and tickets that a policy sees. They begin empty, as in a new installation."""

    def __init__(self, network: Scenario) -> None:
        self.start = datetime.combine(network.start_date, time(), UTC)
        self._days = network.days + LOOK_AHEAD_DAYS
        self._keys = [(s.code, tank.code) for s in network.stations for tank in s.tanks]
        self._parameters = {
            (station.code, tank.code): TankParameters(
                capacity=tank.capacity,
                stock=EnteredStock(self.start, tank.stock),
                demand=self._from_monday(tank.demand),
                safety_stock=tank.safety_stock and self._from_monday(tank.safety_stock),
                closed_on=station.closed_on,
                hourly_sales=station.hourly_sales,
            )
            for station in network.stations
            for tank in station.tanks
            if not tank.call_in
        }
        self._calibration = UNCALIBRATED
        self._readings: dict[TankKey, list[TimedValue]] = {key: [] for key in self._parameters}
        self._deliveries: dict[TankKey, list[TimedValue]] = {key: [] for key in self._parameters}

    def record_deliveries(self, midnight: datetime, drops: list[SimulatedDrop]) -> None:
        """Record one ticket for each tank and stop, however many compartments it took."""
        for minute, tank, quantity, _ in drops:
            if quantity and (tickets := self._deliveries.get(tank)) is not None:
                # Never exactly at midnight, where it could be part of that night's reading.
                at = midnight + timedelta(minutes=minute, seconds=30)
                earlier = tickets.pop()[1] if tickets and tickets[-1][0] == at else 0.0
                tickets.append((at, earlier + quantity))

    def read_gauges(self, levels: Floats, now: datetime) -> Outlooks:
        """Record the levels that the gauges show, NaN for none, and return the outlooks."""
        for key, level in zip(self._keys, levels.tolist(), strict=True):
            if key in self._readings and not math.isnan(level):
                self._readings[key].append((now, max(0.0, level)))
        age = (now - self.start).days
        if age > WARM_UP_DAYS and age % WEEK == 0:
            self._calibration = self._calibrate(now)
        oldest, outlooks = now - timedelta(HISTORY_DAYS + 1), {}
        for key, parameters in self._parameters.items():
            readings, deliveries = self._readings[key], self._deliveries[key]
            if readings and readings[-1][0] >= oldest:  # or else the level rests on older reports
                for report in (readings, deliveries):
                    report[:] = [entry for entry in report if entry[0] >= oldest]
            outlooks[key] = forecast_tank(
                self._history(key), parameters, ForecastPolicy(), now, self._days, self._calibration
            )
        return outlooks

    def _history(self, key: TankKey) -> TankHistory:
        return TankHistory(self._readings[key], self._deliveries[key])

    def _calibrate(self, now: datetime) -> Calibration:
        """Learn from the forecast's errors so far, as a worker does, in a sample of the tanks."""
        every = math.ceil(len(self._parameters) / _REPLAYED_TANKS) or 1
        tanks = [
            ReplayedTank(self._history(key), parameters, ForecastPolicy())
            for key, parameters in list(self._parameters.items())[::every]
        ]
        first = max(self.start, now - timedelta(HISTORY_DAYS)) + timedelta(WARM_UP_DAYS)
        return replay(tanks, first.date(), now.date() - timedelta(1), UTC).calibration

    def _from_monday(self, week: list[float]) -> list[float]:
        return [week[(weekday - self.start.weekday()) % WEEK] for weekday in range(WEEK)]
