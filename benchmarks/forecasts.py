"""Print how far forecasts of tomorrow's sales miss, beside naive ones, on generated tanks.

An error is the root mean square, as a share of the tank's mean sales. "Noise" is that of an oracle
which knows the true mean of each day. "Covered" is how often the 99% safety stock was enough, and
"Margin" its mean size beyond the next day's forecast. The "plain" ones take errors for independent
and normal. A case's tanks are one network, whose calibration is learnt from the days so far.
"""

import argparse
import random
import time
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from math import hypot, sqrt
from statistics import NormalDist, fmean
from typing import NamedTuple

from benchmarks.table import Column, Table
from planning.datatypes.outlook import ForecastPolicy, Outlook
from planning.forecasting.inputs import EnteredStock, TankHistory, TankParameters
from planning.forecasting.replay import ReplayedTank, replay
from planning.forecasting.tank_forecast import forecast_tank

_START = datetime(2027, 1, 4, tzinfo=UTC)
_DAYS, _FIRST_SCORED_DAY = 84, 28
_MEAN, _CAPACITY = 3000, 30_000
_FORECASTS = ("Noise", "Forecast", "Planner", "Last week", "Mean of 28", "Same weekday")
_STOCKS = ("Covered", "Margin", "Plain covered", "Plain margin")


class Case(NamedTuple):
    """A kind of tank history. The last four fields are chances per day, or per delivery."""

    name: str
    noise: float = 0.15
    correlation: float = 0  # of a day's noise with the day before's
    has_long_tails: bool = False
    is_planner_right: bool = False
    step: float = 1
    gaps: float = 0
    spikes: float = 0
    lost_tickets: float = 0
    late_trucks: float = 0


_CASES = (
    Case("Planner is right", is_planner_right=True),
    Case("Planner is 20% off, with no pattern"),
    Case("Noise of 30%", noise=0.3),
    Case("Correlation of 0.3", correlation=0.3),
    Case("Correlation of 0.6", correlation=0.6),
    Case("Correlation of 0.5, long tails", correlation=0.5, has_long_tails=True),
    Case("Sales rise by half", step=1.5),
    Case("Sales halve", step=0.5),
    Case("A third of readings missing", gaps=1 / 3),
    Case("One reading in 20 is a spike", spikes=0.05),
    Case("No delivery is reported", lost_tickets=1),
    Case("Often dry", late_trucks=0.7),
    Case("All of these faults, mildly", gaps=0.1, spikes=0.02, lost_tickets=0.2, late_trucks=0.4),
)


def _noise(case: Case, rng: random.Random) -> Iterator[float]:
    """Yield each day's noise. Long tails are those of Student's t with four degrees of freedom."""
    noise, fresh = rng.gauss(0, 1), sqrt(1 - case.correlation**2)
    while True:
        scale = 1 / sqrt(rng.gammavariate(2, 1)) if case.has_long_tails else 1
        noise = case.correlation * noise + fresh * scale * rng.gauss(0, 1)
        yield case.noise * noise


class _Tank:
    """A simulated tank, read each midnight and filled during the day when it is low."""

    def __init__(self, case: Case, rng: random.Random) -> None:
        week = [_MEAN * share * rng.gauss(1, 0.1) for share in (1.05, 1, 1, 1.05, 1.2, 1, 0.7)]
        wrong = [fmean(week) * rng.choice([0.8, 1.2])] * 7
        level = rng.uniform(0.4, 0.9) * _CAPACITY
        stock = EnteredStock(_START, level)
        self.figures = TankParameters(_CAPACITY, stock, week if case.is_planner_right else wrong)
        self.means = [week[day % 7] * (case.step if day >= 49 else 1) for day in range(_DAYS + 1)]
        noise = _noise(case, rng)
        self.demand = [max(0, mean * (1 + next(noise))) for mean in self.means]
        self.readings: dict[int, float] = {}
        self.tickets: dict[int, float] = {}
        for day, demand in enumerate(self.demand):
            if rng.random() >= case.gaps:
                shown = rng.uniform(0, _CAPACITY) if rng.random() < case.spikes else level
                self.readings[day] = round(shown)
            if level < 2 * self.means[day] and rng.random() >= case.late_trucks:
                quantity = rng.uniform(0.4, 0.65) * _CAPACITY
                level += quantity
                if rng.random() >= case.lost_tickets:
                    self.tickets[day] = quantity
            level = max(0, level - demand)

    def history(self, today: int) -> TankHistory:
        return TankHistory(
            [(_START + timedelta(d), level) for d, level in self.readings.items() if d <= today],
            [(_START + timedelta(d + 0.4), size) for d, size in self.tickets.items() if d < today],
        )

    def naive(self, today: int) -> Iterator[float]:
        """Yield the naive forecasts. They use the falls between readings, and ignore rises."""
        read = self.readings
        days = [day for day in range(today - 28, today) if day in read and day + 1 in read]
        falls = {day: read[day] + self.tickets.get(day, 0) - read[day + 1] for day in days}
        sales = {day: fall for day, fall in falls.items() if fall >= 0}
        planner = self.figures.demand[today % 7]
        mean = fmean(sales.values() or [planner])
        alike = [sold for day, sold in sales.items() if day % 7 == today % 7] or [mean]
        yield from (planner, alike[-1], mean, fmean(alike))


def measure(case: Case, count: int) -> dict[str, float]:
    squares, stocks, seconds = defaultdict(list), [], []
    policy, tanks = ForecastPolicy(), [_Tank(case, random.Random(seed)) for seed in range(count)]
    network = [ReplayedTank(tank.history(_DAYS), tank.figures, policy) for tank in tanks]
    _, last_learnt, learnt = replay(network, _START.date(), _START.date() + timedelta(_DAYS), UTC)
    for tank in tanks:
        usual = fmean(tank.means)
        for day in range(_FIRST_SCORED_DAY, _DAYS):
            history, now = tank.history(day), _START + timedelta(day)
            calibration, started = learnt.get(now.date(), last_learnt), time.process_time()
            outlook = forecast_tank(history, tank.figures, policy, now, 2, calibration)
            seconds.append(time.process_time() - started)
            guesses = (tank.means[day], outlook.demand[0], *tank.naive(day))
            for name, guess in zip(_FORECASTS, guesses, strict=True):
                squares[name].append(((guess - tank.demand[day]) / usual) ** 2)
            excess = sum(tank.demand[day : day + 2]) - sum(outlook.demand)
            margin, plain = outlook.safety_stock[0] - outlook.demand[1], _plain_margin(outlook)
            stocks.append((excess <= margin, margin / usual, excess <= plain, plain / usual))
    errors = {name: sqrt(fmean(values)) for name, values in squares.items()}
    means = dict(zip(_STOCKS, map(fmean, zip(*stocks, strict=True)), strict=True))
    return errors | means | {"ms": 1000 * fmean(seconds)}


def _plain_margin(outlook: Outlook) -> float:
    sales_error = hypot(*outlook.demand) * outlook.demand_error / fmean(outlook.usual_demand)
    return NormalDist().inv_cdf(0.99) * hypot(sales_error, outlook.level_error)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.forecasts", description=__doc__)
    parser.add_argument("--tanks", type=int, default=40, help="for each case; default: 40")
    tanks = max(1, parser.parse_args().tanks)
    shares = (Column(name, 5, ".1%") for name in (*_FORECASTS, *_STOCKS))
    table = Table([Column("Case", 35), *shares, Column("ms", 4, ".1f")])
    table.print_head()
    for case in _CASES:
        table.print_row([case.name, *measure(case, tanks).values()])


if __name__ == "__main__":
    main()
