"""The times that a tank's gauge read empty, each until the level was above the heel again."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db.models import Exists, F, Max, Min, OuterRef, Q, Subquery
from django.utils import timezone

from network.models import Delivery, IdlePeriod, Reading, Tank
from planning.forecasting.network_forecast import by_tank
from planning.forecasting.reading_validation import EMPTY, HEEL
from planning.reports.operations.period import Period

_MARGIN_DAYS = 7  # around the period, in which a run-out may begin or end


class RunOut(NamedTuple):
    tank: Tank
    began_at: datetime  # its first empty reading
    ended_at: datetime | None  # its first reading with fuel, if one was found

    @property
    def hours(self) -> float | None:
        return (self.ended_at - self.began_at).total_seconds() / 3600 if self.ended_at else None


def find_run_outs(period: Period, tanks: dict[int, Tank]) -> list[RunOut]:
    """The run-outs that began in the period, earliest first."""
    idle = by_tank(IdlePeriod.objects.filter(first_day__lt=period.before), "first_day", "last_day")
    start, end, found = period.start, period.end, []
    for spell in _low_spells(period.widened(_MARGIN_DAYS)):
        if (tank := tanks.get(spell[0].tank_id)) is None:  # added a moment ago
            continue
        began_at = next((r.taken_at for r in spell if r.level <= EMPTY * tank.capacity), None)
        if began_at and start <= began_at < end and not _is_gauge_fault(spell, tank):
            day = timezone.localdate(began_at)
            if not any(first <= day <= (last or date.max) for first, last in idle[tank.pk]):
                has_fuel = (spell[-1].next_level or 0) > HEEL * tank.capacity
                found.append(RunOut(tank, began_at, spell[-1].next_at if has_fuel else None))
    return sorted(found, key=lambda run_out: (run_out.began_at, run_out.tank.pk))


def _low_spells(period: Period) -> Iterator[list[Any]]:
    """Each tank's runs of readings in a row that are within its heel, with their neighbours."""
    valid = Reading.objects.filter(level__gte=0)
    own = valid.filter(tank=OuterRef("tank"))
    earlier = own.filter(taken_at__lt=OuterRef("taken_at")).order_by("-taken_at")[:1]
    later = own.filter(taken_at__gt=OuterRef("taken_at")).order_by("taken_at")[:1]
    refills = Delivery.objects.filter(
        tank=OuterRef("tank"),
        delivered_at__gte=OuterRef("previous_at"),
        delivered_at__lte=OuterRef("next_at"),
    )
    in_period = Q(taken_at__range=(period.start, min(period.end, timezone.now())))
    # With these bounds the table is read in its own order. By time, it may be read at random.
    ids = Reading.objects.filter(in_period).aggregate(first=Min("pk"), last=Max("pk"))
    low = valid.filter(
        in_period,
        pk__range=(ids["first"] or 0, ids["last"] or 0),
        tank__capacity__gt=0,
        level__lte=HEEL * F("tank__capacity"),
    ).annotate(
        previous_at=Subquery(earlier.values("taken_at")),
        previous_level=Subquery(earlier.values("level")),
        next_at=Subquery(later.values("taken_at")),
        next_level=Subquery(later.values("level")),
        is_refilled=Exists(refills),
    )
    spell: list[Any] = []
    for row in low.order_by("tank_id", "taken_at"):
        if spell and (spell[-1].tank_id, spell[-1].next_at) != (row.tank_id, row.taken_at):
            yield spell
            spell = []
        spell.append(row)
    if spell:
        yield spell


def _is_gauge_fault(spell: list[Any], tank: Tank) -> bool:
    """Whether the level came back by itself, to no more than it was before."""
    before, after = spell[0].previous_level, spell[-1].next_level
    if before is None or after is None or any(row.is_refilled for row in spell):
        return False
    return bool(HEEL * tank.capacity < after <= before + EMPTY * tank.capacity)
