"""Carry tank history, gauges and demand events over to a network that replaces the old one."""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from django.db.models import CharField, Exists, OuterRef, Value
from django.db.models.functions import Concat
from django.utils import timezone

from network.models import DailySales, Delivery, Gauge, Product, Reading, Station, Tank
from planning.models import DemandEvent, ForecastReplay, ForecastSettings, TankOutlook

_HISTORY = (Reading, Delivery, DailySales)
_TEMPORARY = "\x01"  # no code holds a control character


class HandoverCounts(NamedTuple):
    """Counts of tanks with a history."""

    kept: int
    lost: int


class OldNetwork:
    """The network being replaced. Its rows have temporary codes until the new ones are saved."""

    def __init__(self, *, keep_history: bool) -> None:
        read, filled, sold = (Exists(m.objects.filter(tank=OuterRef("pk"))) for m in _HISTORY)
        with_history = Tank.objects.filter(read | filled | sold)
        self.with_history = set(with_history.values_list("pk", flat=True))
        tanks = Tank.objects.select_related("station") if keep_history else []
        self.tanks = {(tank.station.code, tank.code): tank for tank in tanks}
        probes = Tank.objects.exclude(probes=[]).values_list("station__code", "code", "probes")
        self.probes = {(station, code): numbers for station, code, numbers in probes}
        self.kept: list[tuple[Tank, Tank]] = []
        self.codes = {
            model: dict(model.objects.values_list("pk", "code")) for model in (Station, Product)
        }
        for model in self.codes:
            model.objects.update(code=Concat(Value(_TEMPORARY), "pk", output_field=CharField()))

    def pass_on(self, station: Station, tanks: Iterable[Tank]) -> None:
        """Give a station's new, unsaved tanks the history and rule of old ones of the same codes.

        A tank reuses the old primary key, so that its history need not be moved. It does so only
        while the keys still rise, because their order is the scenario's order of tanks.
        """
        last_key = 0.0
        for tank in tanks:
            old = self.tanks.get((station.code, tank.code))
            tank.pk = old.pk if old and old.pk > last_key else None
            last_key = tank.pk or inf
            tank.probes = self.probes.get((station.code, tank.code), [])
            if old:
                tank.safety_rule = old.safety_rule
            if old and old.pk in self.with_history:
                tank.enter_stock(tank.stock)
                self.kept.append((old, tank))

    def retire(self) -> HandoverCounts:
        """Move history, gauges and events to the saved new rows, and delete the old ones."""
        for old, new in self.kept:
            for history in _HISTORY if new.pk != old.pk else ():
                history.objects.filter(tank=old).update(tank=new)
        self._move_gauges()
        self._move_events(Station, "stations")
        self._move_events(Product, "products")
        self._move_holiday_regions()
        TankOutlook.objects.all().delete()
        if not self.kept:
            ForecastReplay.objects.all().delete()
        for model in self.codes:
            model.objects.filter(code__startswith=_TEMPORARY).delete()
        set_aside_at = timezone.now() if self.kept else None
        ForecastSettings.objects.update_or_create(defaults={"history_set_aside_at": set_aside_at})
        return HandoverCounts(len(self.kept), len(self.with_history) - len(self.kept))

    def _move_holiday_regions(self) -> None:
        for old, region in Station.objects.exclude(holiday_region="").values_list(
            "pk", "holiday_region"
        ):
            Station.objects.filter(code=self.codes[Station][old]).update(holiday_region=region)

    def _move_gauges(self) -> None:
        keys = dict(Station.objects.values_list("code", "pk"))
        for gauge, old in list(Gauge.objects.values_list("pk", "station")):
            if new := keys.get(self.codes[Station][old]):
                Gauge.objects.filter(pk=gauge).update(station=new)

    def _move_events(self, model: type[Station | Product], field: str) -> None:
        keys = dict(model.objects.values_list("code", "pk"))
        links, column = getattr(DemandEvent, field).through, f"{model._meta.model_name}_id"
        links.objects.bulk_create(
            links(demandevent_id=event, **{column: keys[self.codes[model][old]]})
            for event, old in links.objects.values_list("demandevent_id", column)
            if self.codes[model][old] in keys
        )
