"""Generated histories of a tank of 20,000 L, with run-outs and the faults of real gauges."""

from datetime import timedelta
from typing import NamedTuple

import numpy as np

CAPACITY = 20000
_HOURLY = np.array([*[1] * 5, 3, 9, 15, 16, 13, 12, 12, 13, 12, 12, 14, 17, 18, 14, 10, 7, 5, 3, 2])


class History(NamedTuple):
    readings: list
    deliveries: list


def generate(seed, start, days, minutes=60, *, faults=True):
    rng = np.random.default_rng(seed)
    steps, offset = days * 1440 // minutes, int(rng.choice([0, 7]))
    times = [start + timedelta(minutes=offset + step * minutes) for step in range(steps)]
    daily = rng.uniform(1500, 5000) * rng.normal(1, 0.15, days + 1)
    level, reorder_at, levels, deliveries = 15000.0, 5000, [], []
    for at in times:
        sold = daily[(at - start).days] * _HOURLY[at.hour] / _HOURLY.sum() * minutes / 60
        level = max(100, level - sold)
        if level < reorder_at and rng.random() < minutes / 400:
            deliveries.append((at - timedelta(minutes=5), 13000))
            level, reorder_at = level + 13000, rng.choice([200, 1500, 5000, 6000, 6000])
        levels.append(level)
    shown = (np.array(levels) + rng.normal(0, 15, steps)).round()
    for first in rng.integers(0, steps, days // 4 * faults).tolist():
        fault = rng.choice(["negative", "too high", "drop-out", "spike", "stuck", "silent"])
        length = rng.integers(30, 50) * 60 // minutes if fault in ("stuck", "silent") else 1
        values = {"negative": -9999, "too high": 99999, "drop-out": 0, "silent": np.nan}
        values |= {"spike": shown[first] + 2500, "stuck": shown[first]}
        shown[first : first + length] = values[fault]
    readings = [pair for pair in zip(times, shown.tolist(), strict=True) if not np.isnan(pair[1])]
    return History(readings, deliveries)
