"""A tank of 20,000 L that sells 2,000 a day, and histories for it. Days count from a Monday."""

from datetime import UTC, datetime, timedelta

import numpy as np

from planning.datatypes.outlook import ForecastPolicy
from planning.forecasting.calibration import UNCALIBRATED
from planning.forecasting.inputs import EnteredStock, TankHistory, TankParameters
from planning.forecasting.tank_forecast import forecast_tank

MONDAY = datetime(2027, 1, 4, tzinfo=UTC)
FIXED = ForecastPolicy(service_level=None)


def at(day, hour=0, minute=0):
    return MONDAY + timedelta(day, hours=hour, minutes=minute)


def on(day):
    return at(day).date()


def outlook(
    now,
    readings=(),
    deliveries=(),
    trips=(),
    sales=None,
    policy=FIXED,
    dated=(),
    calibration=UNCALIBRATED,
    **fields,
):
    usual = {"capacity": 20000, "stock": EnteredStock(MONDAY, 15000), "demand": [2000] * 7}
    history = TankHistory(readings, deliveries, trips, sales or {}, dated)
    return forecast_tank(history, TankParameters(**usual | fields), policy, now, 7, calibration)


def noisy(days, seed=0, correlation=0, freedom=None):
    """Daily sales with 15% noise, which is normal unless Student's degrees of freedom are given."""
    rng = np.random.default_rng(seed)
    errors = rng.normal(size=days)
    if freedom:
        errors = rng.standard_t(freedom, days) * (1 - 2 / freedom) ** 0.5
    for day in range(1, days):
        errors[day] = correlation * errors[day - 1] + (1 - correlation**2) ** 0.5 * errors[day]
    return (2000 * (1 + 0.15 * errors)).clip(0).tolist()


def history_of(sales, readings_a_day=1):
    """Readings from the first midnight to the last, and the deliveries that kept the tank wet."""
    level, deliveries = 15000, []
    readings = [(MONDAY, level)]
    for day, sold in enumerate(sales):
        for step in range(1, readings_a_day + 1):
            if step == 1 and level < max(7000, sold + 1500):
                deliveries.append((at(day, 12 / readings_a_day), 12000))
                level += 12000
            level -= sold / readings_a_day
            readings.append((at(day, 24 * step / readings_a_day), level))
    return readings, deliveries


def after(sales, /, **fields):
    """The outlook at the end of days with these sales."""
    return outlook(at(len(sales)), *history_of(sales), **fields)


def flags(result):
    return {reading.taken_at: reading.flag for reading in result.flagged}
