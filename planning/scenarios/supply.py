"""Convert between the depots' dated prices and limits, and the `supply` of a scenario."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import Any, TypeVar

from django.db.models import F, Max, OuterRef, Q, QuerySet, Subquery, Sum

from network.choices import LimitKind
from network.days import dates_between, expand_ranges
from network.models import Compartment, Depot, Price, Product, SupplyLimit
from planning.choices import TripState
from planning.models import ActualLoad, Consignment, Drop
from solver.engine import Scenario, Supply, falls_on, on_day

_T = TypeVar("_T")
_Key = tuple[str, str]  # the codes of a depot and a product
_Lifted = Mapping[date, float]


def read_supply(
    depots: Iterable[Depot], start: date, days: int
) -> dict[Depot, list[dict[str, Any]]]:
    """Return each depot's `supply`. Its limits are what the dispatched trips have left."""
    dates = dates_between(start, start + timedelta(days - 1))
    prices, limits = _prices_by_day(dates), defaultdict(list)
    rows = SupplyLimit.objects.filter(first_day__lte=dates[-1]).exclude(last_day__lt=start)
    rows = rows.select_related("depot", "product").order_by("first_day")
    for row in rows:
        limits[row.depot.code, row.product.code].append(row)
    since = min([start, *(row.first_day for row in rows if row.kind == LimitKind.ALLOCATION)])
    lifted = lifted_by_day(since) if limits else {}
    products = list(Product.objects.all())
    supply: dict[Depot, list[dict[str, Any]]] = {depot: [] for depot in depots}
    for product in products:
        loading = [depot for depot in supply if depot.loads(product)]
        known = [prices[key] for d in loading if (key := (d.code, product.code)) in prices]
        highest = [max(day) for day in zip(*known, strict=True)]
        for depot in loading:
            key = depot.code, product.code
            fields = _limits(depot, limits[key], lifted.get(key, {}), dates)
            if highest:  # a scenario needs a price at every depot, or at none
                fields["price"] = _shortest(prices.get(key, highest))
            if fields:
                supply[depot].append({"product": product.code, **fields})
    return supply


def lifted_by_day(first: date) -> dict[_Key, dict[date, float]]:
    """Return what dispatched and completed trips loaded, by depot, product and the trip's date."""
    under_way = Consignment.objects.filter(state=TripState.DISPATCHED).values("sent_as")
    drops = Drop.objects.filter(stop__trip__in=under_way, stop__trip__route__date__gte=first)
    loads = ActualLoad.objects.filter(consignment__sent_as__route__date__gte=first)

    def totals(rows: QuerySet[Any], trip: str, quantity: str) -> Any:
        of_trip = (f"{trip}__{name}" for name in ("depot", "route__depot", "route__date"))
        return rows.order_by().values_list(*of_trip, "product").annotate(total=Sum(quantity))

    lifted: dict[_Key, dict[date, float]] = defaultdict(lambda: defaultdict(float))
    for depot, home, day, product, total in (
        *totals(drops, "stop__trip", "quantity"),
        *totals(loads, "consignment__sent_as", "gross"),
    ):
        lifted[depot or home, product][day] += total
    return lifted


def lifted_in(period: SupplyLimit, lifted: _Lifted) -> float:
    return sum(quantity for day, quantity in lifted.items() if period.covers(day))


def _prices_by_day(dates: Sequence[date]) -> dict[_Key, list[float]]:
    """Return the price on each date. The days before a depot's first price have that one."""
    same = Price.objects.filter(depot=OuterRef("depot"), product=OuterRef("product"))
    in_force = same.filter(date__lte=dates[0]).order_by("-date").values("date")[:1]
    rows = Price.objects.alias(since=Subquery(in_force)).filter(
        Q(since=None) | Q(date__gte=F("since"))
    )
    prices: dict[_Key, list[float]] = {}
    columns = ("depot__code", "product__code", "date", "price")
    for depot, product, since, price in rows.order_by("date").values_list(*columns):
        earlier = prices.get((depot, product), [price] * len(dates))
        pairs = zip(dates, earlier, strict=True)
        prices[depot, product] = [price if day >= since else old for day, old in pairs]
    return prices


def _limits(
    depot: Depot, rows: Sequence[SupplyLimit], lifted: _Lifted, dates: Sequence[date]
) -> dict[str, Any]:
    """Return `daily_limit` and `limit`, where there is one, from rows in order of first day."""
    daily = {day: daily_limit(rows, day, lifted.get(day, 0)) for day in dates}
    whole = []
    for row in rows:
        if row.kind != LimitKind.ALLOCATION:
            continue
        left = max(0, (row.quantity or 0) - lifted_in(row, lifted))
        if row.covers(dates[0]) and row.covers(dates[-1]):
            whole.append(left)
            continue
        closed = expand_ranges(depot.closed_on, dates[0], dates[-1])
        covered = [day for day in dates if row.covers(day)]
        usable = [day for day in covered if daily[day] != 0 and not falls_on(day, closed)]
        shares = dict(zip(usable, _ration(left, len(usable)), strict=True))
        for day in covered:
            share, other = shares.get(day, 0), daily[day]
            daily[day] = share if other is None else min(share, other)
    fields: dict[str, Any] = {"limit": min(whole)} if whole else {}
    if any(limit is not None for limit in daily.values()):
        fields["daily_limit"] = _shortest(list(daily.values()))
    return fields


def daily_limit(rows: Sequence[SupplyLimit], day: date, lifted: float) -> float | None:
    """Return 0 if the depot is out, or else what is left of the daily limit that began last."""
    by_kind = {row.kind: row for row in rows if row.covers(day)}
    if LimitKind.OUT in by_kind:
        return 0
    row = by_kind.get(LimitKind.DAILY)
    return max(0, (row.quantity or 0) - lifted) if row else None


def _ration(quantity: float, days: int) -> list[float]:
    """Share out an allocation that covers only some days of the horizon.

    A scenario has one limit for its whole horizon, so these days get daily limits that add up to
    the allocation. A share of less than a truckload would be useless, so the first days get all.
    """
    loads = Compartment.objects.values("vehicle_type").annotate(load=Sum("size")).order_by()
    truckload = loads.aggregate(most=Max("load"))["most"] or 1
    shares = max(1, min(days, int(quantity // truckload)))
    return [quantity / shares if day < shares else 0 for day in range(days)]


def _shortest(values: list[_T]) -> list[_T]:
    return values[:1] if len(set(values)) == 1 else values


def store_supply(depot: Depot, product: Product, supply: Supply, scenario: Scenario) -> None:
    """Store a scenario's prices and limits of one product at a depot as dated rows."""
    start, key = scenario.start_date, {"depot": depot, "product": product}
    dates = dates_between(start, start + timedelta(scenario.days - 1))
    for price, days in _runs(supply.price or [], dates):
        Price.objects.create(**key, date=days[0], price=price)
    # The scenario's limits are what is left, and trips that left earlier will count again.
    lifted = lifted_by_day(start)[depot.code, product.code][start]
    limits = supply.daily_limit or []
    if lifted and limits and limits[0]:
        limits = [limits[0] + lifted, *(on_day(limits, day) for day in range(1, len(dates)))]
    for limit, days in _runs(limits, dates):
        if limit is not None:
            SupplyLimit.objects.create(
                **key,
                kind=LimitKind.DAILY if limit else LimitKind.OUT,
                first_day=days[0],
                last_day=days[-1] if len(limits) > 1 else None,
                quantity=limit or None,
            )
    if supply.limit is not None:
        period = {"first_day": start, "last_day": dates[-1]}
        quantity = supply.limit + lifted
        SupplyLimit.objects.create(**key, **period, kind=LimitKind.ALLOCATION, quantity=quantity)


def _runs(values: list[_T], dates: list[date]) -> list[tuple[_T, list[date]]]:
    """Return each value of a list by day, with the consecutive dates that have it."""
    if not values:
        return []
    runs = groupby(dates, lambda day: on_day(values, (day - dates[0]).days))
    return [(value, list(days)) for value, days in runs]
