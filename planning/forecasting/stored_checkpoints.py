"""Forecast many tanks quickly, from their stored checkpoints and the readings that came since."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from hashlib import sha256
from typing import NamedTuple

from django.conf import settings
from django.utils import timezone
from pydantic import TypeAdapter, ValidationError

from core.bulk import batches
from network.models import Tank
from planning.datatypes.outlook import Outlook, TimedValue
from planning.forecasting.checkpoint import Checkpoint
from planning.forecasting.network_forecast import TankToForecast, read_histories, read_readings
from planning.forecasting.new_readings import add_readings
from planning.forecasting.tank_forecast import learn_tank
from planning.models import TankCheckpoint

MAX_TO_LEARN = 100  # tanks, in a request that could do without; each takes some milliseconds
_MAX_DOUBTFUL = 40  # likewise, in a request that has many more to carry forward
MAX_FLAGGED = 50
_MAX_AGE = timedelta(hours=3)
_MAX_AHEAD = timedelta(minutes=1)  # a worker may have stored one since `now` was taken
_SPARE_DAYS = 7  # a replan looks beyond its horizon
_HOUR = timedelta(hours=1)
_JSON = TypeAdapter(Checkpoint)
_FORMAT = " ".join(Checkpoint._fields)  # the JSON has no names


class Forecast(NamedTuple):
    subject: TankToForecast
    outlook: Outlook
    learnt: Checkpoint | None = None  # if it was learnt just now
    is_doubtful: bool = False  # it was carried forward with a surprising reading


def latest_outlooks(
    subjects: list[TankToForecast], now: datetime, days: int
) -> dict[Tank, Outlook]:
    """Like `forecast_all`, but quick enough for a request. It stores nothing."""
    found = {each.subject.tank.pk: each.outlook for each in forecast_quickly(subjects, now, days)}
    return {subject.tank: found[subject.tank.pk] for subject in subjects}


def forecast_quickly(
    subjects: list[TankToForecast], now: datetime, days: int
) -> Iterator[Forecast]:
    """Forecast a few tanks from their whole history, and more than that from their checkpoints."""
    if len(subjects) <= MAX_TO_LEARN:
        yield from learn(subjects, now, days)
        return
    carried, unknown = carry_forward(subjects, now, days)
    doubtful = [forecast for forecast in carried if forecast.is_doubtful]
    yield from (forecast for forecast in carried if not forecast.is_doubtful)
    yield from doubtful[_MAX_DOUBTFUL:]
    yield from learn([*unknown, *(each.subject for each in doubtful[:_MAX_DOUBTFUL])], now, days)


def learn(subjects: Sequence[TankToForecast], now: datetime, days: int) -> Iterator[Forecast]:
    """Forecast tanks from their whole history."""
    now, by_id = timezone.localtime(now), {subject.tank.pk: subject for subject in subjects}
    for pk, history in read_histories(set(by_id), now) if by_id else ():
        _, parameters, policy, calibration = subject = by_id[pk]
        checkpoint = learn_tank(history, parameters, policy, now, days + _SPARE_DAYS, calibration)
        yield Forecast(subject, checkpoint.outlook(parameters, policy, now, days), checkpoint)


def carry_forward(
    subjects: Sequence[TankToForecast], now: datetime, days: int
) -> tuple[list[Forecast], list[TankToForecast]]:
    """Return the forecasts that need no history to be read again, and the other tanks."""
    now = timezone.localtime(now)
    checkpoints = dict(_read_checkpoints(subjects, now, days))
    last_read = {pk: c.last_reading[0] if c.last_reading else None for pk, c in checkpoints.items()}
    readings, carried, unknown = _readings_after(last_read, now), [], []
    for subject in subjects:
        tank, parameters, policy, _ = subject
        update = None
        if checkpoint := checkpoints.get(tank.pk):
            update = add_readings(checkpoint, readings[tank.pk], tank.capacity, now)
        if update is None:
            unknown.append(subject)
        else:
            outlook = update.checkpoint.outlook(parameters, policy, now, days)
            carried.append(Forecast(subject, outlook, is_doubtful=update.is_doubtful))
    return carried, unknown


def checkpoint_basis(subject: TankToForecast) -> str:
    """Return a digest of all that a checkpoint rests on, but the time and later readings.

    The calibration is left out too: it changes little, and for all tanks at once.
    """
    tank, parameters, policy, _ = subject
    entered = vars(parameters) | {"closed_on": tank.station.closed_on}  # without today's hours
    inputs = *entered.values(), *vars(policy).values(), tank.history_revised_at
    return sha256(f"{_FORMAT} {settings.TIME_ZONE} {inputs}".encode()).hexdigest()


def checkpoint_row(
    subject: TankToForecast, checkpoint: Checkpoint, now: datetime
) -> TankCheckpoint:
    data = _JSON.dump_json(checkpoint._replace(flagged=checkpoint.flagged[-MAX_FLAGGED:]))
    return TankCheckpoint(
        tank_id=subject.tank.pk, made_at=now, basis=checkpoint_basis(subject), data=data.decode()
    )


def _read_checkpoints(
    subjects: Sequence[TankToForecast], now: datetime, days: int
) -> Iterator[tuple[int, Checkpoint]]:
    bases = {subject.tank.pk: checkpoint_basis(subject) for subject in subjects}
    recent = TankCheckpoint.objects.filter(made_at__range=(now - _MAX_AGE, now + _MAX_AHEAD))
    for tanks in batches(list(bases)):
        for pk, basis, data in recent.filter(pk__in=tanks).values_list("pk", "basis", "data"):
            try:
                checkpoint = _JSON.validate_json(data)
            except ValidationError:  # another version stored it
                continue
            if basis == bases[pk] and checkpoint.serves(now, days):
                yield pk, checkpoint


def _readings_after(
    last_read: Mapping[int, datetime | None], now: datetime
) -> dict[int, list[TimedValue]]:
    """Return each tank's readings after its time, in order. Tanks of a like age share a query."""
    by_age: dict[int | None, list[int]] = defaultdict(list)
    for tank, at in last_read.items():
        by_age[math.ceil(math.log2(max(1, (now - at) / _HOUR))) if at else None].append(tank)
    found: dict[int, list[TimedValue]] = defaultdict(list)
    for tanks in by_age.values():
        since = min((at for tank in tanks if (at := last_read[tank])), default=None)
        for tank, readings in read_readings(tanks, since):
            last = last_read[tank]
            found[tank] = sorted(each for each in readings if last is None or each[0] > last)
    return found
