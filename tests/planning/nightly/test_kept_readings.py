"""What the readings that are kept still show."""

from datetime import UTC, date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.forecasting.inputs import EnteredStock, TankHistory, TankParameters
from planning.forecasting.replay import ReplayedTank, replay
from planning.nightly.kept_readings import TOLERANCE, kept_readings
from tests.planning.forecasting.builders import FIXED, MONDAY, at, on
from tests.planning.nightly.histories import CAPACITY, generate

LEVELS = st.sampled_from([-1, 0, 300, 900, 9000, 9000, 9000, 99999]) | st.integers(0, CAPACITY)
ANY_READINGS = st.lists(st.tuples(st.integers(1, 400), LEVELS), min_size=1, max_size=80).map(
    lambda steps: [
        (at(0, minute=minute), level)
        for minute, (_, level) in zip(
            np.cumsum([gap for gap, _ in steps]).tolist(), steps, strict=True
        )
    ]
)
READINGS = ANY_READINGS | st.builds(
    lambda seed, minutes: generate(seed, MONDAY, 8, minutes).readings,
    st.integers(0, 999),
    st.sampled_from([15, 60, 240]),
)


def thinned(readings, deliveries=()):
    times, levels = np.array([(when.timestamp(), level) for when, level in readings]).T
    periods = [(when.timestamp(), when.timestamp()) for when, _ in deliveries]
    is_kept = kept_readings(times, levels, times // 86400, CAPACITY, periods)
    return [reading for reading, keep in zip(readings, is_kept, strict=True) if keep]


def possible(readings):
    return [(when, level) for when, level in readings if 0 <= level <= 1.15 * CAPACITY]


@settings(derandomize=True, deadline=None, max_examples=40)
@given(READINGS)
def test_thinning_twice_drops_no_more(readings):
    once = thinned(readings)
    assert thinned(once) == once


@settings(derandomize=True, deadline=None, max_examples=40)
@given(READINGS)
def test_each_day_keeps_its_good_ends_and_its_lowest_level(readings):
    def by_day(readings):
        days: dict[date, list] = {}
        for when, level in possible(readings):
            days.setdefault(when.date(), []).append((when, level))
        return [(day[0], day[-1], min(level for _, level in day)) for day in days.values()]

    kept = thinned(readings)
    assert (by_day(kept), kept[-1]) == (by_day(readings), readings[-1])


@settings(derandomize=True, deadline=None, max_examples=40)
@given(READINGS.filter(possible))
def test_no_reading_is_far_from_the_line_through_those_kept(readings):
    (times, levels), line = (
        np.array([(when.timestamp(), level) for when, level in possible(series)]).T
        for series in (readings, thinned(readings))
    )
    assert np.abs(np.interp(times, *line) - levels).max() <= TOLERANCE * CAPACITY + 1e-6


def test_hourly_readings_shrink_to_a_fifth():
    readings, deliveries = generate(1, MONDAY, 60)
    assert len(thinned(readings, deliveries)) < len(readings) / 5


@pytest.mark.parametrize(
    ("seed", "minutes", "has_tickets"), [(1, 60, True), (2, 60, False), (3, 15, True)]
)
def test_the_replay_finds_nearly_the_same_sales(seed, minutes, has_tickets):
    def sales(readings):
        hourly = {when.timestamp() // 3600: (when, level) for when, level in reversed(readings)}
        parameters = TankParameters(CAPACITY, EnteredStock(MONDAY, 15000), [3000] * 7)
        tank = ReplayedTank(TankHistory(list(hourly.values()), tickets), parameters, FIXED)
        return {day.date: day.sold for day in replay([tank], on(0), on(45), UTC).days}

    readings, deliveries = generate(seed, MONDAY, 45, minutes)
    tickets = deliveries if has_tickets else []
    before, after = sales(readings), sales(thinned(readings, tickets))
    assert len(before.keys() ^ after.keys()) <= 0.1 * len(before)
    old, new = np.array([(before[day], after[day]) for day in before if day in after]).T
    assert np.mean(np.abs(new - old) <= 0.001 * old) >= 0.85
    assert new == pytest.approx(old, abs=0.1 * old.mean())
    assert new.sum() == pytest.approx(old.sum(), rel=0.005)
