"""Figures of the network that a plan can be made with, but that are probably wrong."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.urls import reverse

from network.models import Depot, Price, Product, Station, Tank, VehicleType

_MAX_NAMED = 3


class SetupWarning(NamedTuple):
    message: str
    url: str  # of the list in which it is corrected


def setup_warnings() -> Iterator[SetupWarning]:
    if waiting := list(Tank.objects.waiting().select_related("station")):
        yield SetupWarning(waiting_message(waiting), _list_of("tank") + "?waiting=yes")
    depots = list(Depot.objects.prefetch_related("products"))
    if instant := [d.code for d in depots if not d.load_minutes and not d.is_yard]:
        message = f"Loading takes no time at {_some(instant)}, so trips are planned too tightly."
        yield SetupWarning(message, _list_of("depot") + "?load_minutes=0")
    if VehicleType.objects.filter(unload_per_minute=None).exists():
        stations = Station.objects.filter(in_use=True, service_minutes=0)
        if instant := list(stations.values_list("code", flat=True)):
            message = f"A stop takes no time at {_some(instant)}, so trips are planned too tightly."
            yield SetupWarning(message, _list_of("station") + "?service_minutes=0")
    yards = [depot for depot in depots if depot.is_yard]
    stranded = VehicleType.objects.filter(depot__in=yards, loads_at=None)
    if codes := list(stranded.values_list("code", flat=True)):
        message = f"Trucks of type {_some(codes)} are based at a yard, and may load nowhere else."
        yield SetupWarning(message, _list_of("vehicletype"))
    priced = defaultdict(set)
    for product_id, depot_id in Price.objects.order_by().values_list("product", "depot").distinct():
        priced[product_id].add(depot_id)
    for product in Product.objects.filter(pk__in=priced):
        if lacking := [
            d.code for d in depots if d.loads(product) and d.pk not in priced[product.pk]
        ]:
            message = f"There is no price of {product} at {_some(lacking)}: plans take the highest."
            yield SetupWarning(message, _list_of("price"))


def waiting_message(tanks: list[Tank]) -> str:
    """Name the tanks that are not planned, by what they lack."""
    by_lack = defaultdict(list)
    for tank in tanks:
        by_lack[tank.waits_for].append(str(tank))
    parts = [
        f"Tank {names[0]} is not planned until it has {lack}."
        if len(names) == 1
        else f"Tanks {_some(names)} are not planned until they have {lack}."
        for lack, names in by_lack.items()
    ]
    return " ".join([*parts, "Enter the figures, or import readings and daily sales."])


def _some(codes: list[str]) -> str:
    more = len(codes) - _MAX_NAMED
    return ", ".join(codes[:_MAX_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _list_of(model: str) -> str:
    return reverse(f"admin:network_{model}_changelist")
