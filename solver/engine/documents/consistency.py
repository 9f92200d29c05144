"""Checks across the fields of a scenario: its codes and references, and what has no meaning."""

from collections.abc import Collection, Iterable, Iterator

from solver.engine.documents.fields import DAY_MINUTES, as_list, minutes_since, to_minutes
from solver.engine.documents.parsing import place_of
from solver.engine.documents.scenario import Place, Scenario
from solver.engine.errors import Fault

_Path = tuple[str | int, ...]
_Findings = Iterator[tuple[_Path, str]]

_STOCK_FIELDS = (
    *("stock", "demand", "safety_stock", "closing_stock", "runs_out_at", "serve_by"),
    *("ullage_margin", "holding_cost"),
)


def find_inconsistencies(scenario: Scenario) -> list[Fault]:
    checks = (
        _repeated_codes,
        _unknown_references,
        _unknown_tanks,
        _bad_positions,
        _bad_matrices,
        _bad_times,
        _bad_tanks,
        _bad_orders,
        _bad_supply,
        _bad_vehicle_types,
    )
    return [
        Fault(place_of(scenario, path), cause)
        for check in checks
        for path, cause in check(scenario)
    ]


def _places(scenario: Scenario) -> list[tuple[_Path, Place]]:
    depots = [(("depots", i), depot) for i, depot in enumerate(scenario.depots)]
    stations = [(("stations", i), station) for i, station in enumerate(scenario.stations)]
    return [*depots, *stations]


def _repeats(codes: Iterable[tuple[_Path, str]], among: str) -> _Findings:
    seen = set()
    for path, code in codes:
        if code in seen:
            yield path, f"duplicate code {code!r}; it must be unique among {among}"
        seen.add(code)


def _repeated_codes(scenario: Scenario) -> _Findings:
    products = ((("products", i, "code"), item.code) for i, item in enumerate(scenario.products))
    yield from _repeats(products, "products")
    places = (((*path, "code"), place.code) for path, place in _places(scenario))
    yield from _repeats(places, "depots and stations")
    orders = ((("orders", i, "code"), order.code) for i, order in enumerate(scenario.orders))
    yield from _repeats(orders, "orders")
    for i, depot in enumerate(scenario.depots):
        rows = (
            (("depots", i, "supply", j, "product"), s.product) for j, s in enumerate(depot.supply)
        )
        yield from _repeats(rows, "the supply of its depot")
    types = list(enumerate(scenario.vehicle_types))
    yield from _repeats(((("vehicle_types", i, "code"), t.code) for i, t in types), "vehicle types")
    for i, vehicle_type in types:
        vehicles = (
            (("vehicle_types", i, "vehicles", j, "code"), vehicle.code)
            for j, vehicle in enumerate(vehicle_type.vehicles or [])
        )
        yield from _repeats(vehicles, "the vehicles of its type")
    for i, station in enumerate(scenario.stations):
        tanks = ((("stations", i, "tanks", j, "code"), t.code) for j, t in enumerate(station.tanks))
        yield from _repeats(tanks, "the tanks of its station")


def _unknown(path: _Path, codes: Iterable[str], known: Collection[str], noun: str) -> _Findings:
    return ((path, f"unknown {noun} {code!r}") for code in codes if code not in known)


def _unknown_references(scenario: Scenario) -> _Findings:
    products = {product.code for product in scenario.products}
    depots = {depot.code for depot in scenario.depots}
    types = {vehicle_type.code for vehicle_type in scenario.vehicle_types}
    for i, product in enumerate(scenario.products):
        yield from _unknown(("products", i, "not_with"), product.not_with, products, "product")
        if product.code in product.not_with:
            yield ("products", i, "not_with"), "must not name the product itself"
    for i, depot in enumerate(scenario.depots):
        yield from _unknown(("depots", i, "products"), depot.products or [], products, "product")
    for i, vehicle_type in enumerate(scenario.vehicle_types):
        yield from _unknown(("vehicle_types", i, "depot"), [vehicle_type.depot], depots, "depot")
        loads_at = vehicle_type.loads_at or []
        yield from _unknown(("vehicle_types", i, "loads_at"), loads_at, depots, "depot")
        for j, held in enumerate(vehicle_type.compartment_products or []):
            path = ("vehicle_types", i, "compartment_products", j)
            yield from _unknown(path, held or [], products, "product")
    for i, station in enumerate(scenario.stations):
        allowed = station.vehicle_types or []
        yield from _unknown(("stations", i, "vehicle_types"), allowed, types, "vehicle type")
        yield from _unknown(("stations", i, "depots"), station.depots or [], depots, "depot")
        for j, tank in enumerate(station.tanks):
            at = ("stations", i, "tanks", j, "product")
            yield from _unknown(at, [tank.product], products, "product")


def _unknown_tanks(scenario: Scenario) -> _Findings:
    tanks = {station.code: {t.code: t for t in station.tanks} for station in scenario.stations}
    for name in ("orders", "in_transit"):
        for i, row in enumerate(getattr(scenario, name)):
            if row.station not in tanks:
                yield (name, i, "station"), f"unknown station {row.station!r}"
            elif row.tank not in tanks[row.station]:
                yield (name, i, "tank"), f"{row.station} has no tank {row.tank!r}"
            elif name == "in_transit" and tanks[row.station][row.tank].call_in:
                yield (name, i, "tank"), "is a call-in tank, which has no stock; reduce its order"


def _bad_positions(scenario: Scenario) -> _Findings:
    first_system = None
    for path, place in _places(scenario):
        if place.x is None and place.lat is None:
            if scenario.travel.km is None:
                yield path, "needs a position (x and y, or lat and lon), as travel has no km matrix"
            continue
        system = "lat and lon" if place.x is None else "x and y"
        first_system = first_system or system
        if system != first_system:
            yield path, f"has {system}, but the places before it have {first_system}"


def _bad_matrices(scenario: Scenario) -> _Findings:
    travel = scenario.travel
    if travel.locations is None or travel.km is None:
        if (travel.locations, travel.km, travel.minutes) != (None, None, None):
            yield ("travel",), "a matrix needs both locations and km"
        return
    path = ("travel", "locations")
    codes = [place.code for _, place in _places(scenario)]
    yield from _repeats(((path, code) for code in travel.locations), "locations")
    yield from _unknown(path, travel.locations, set(codes), "depot or station")
    listed = set(travel.locations)
    yield from ((path, f"lacks {code!r}") for code in codes if code not in listed)
    size = len(travel.locations)
    for name, matrix in (("km", travel.km), ("minutes", travel.minutes)):
        if matrix is not None and len(matrix) != size:
            yield ("travel", name), f"has {len(matrix)} rows for {size} locations"
        for i, row in enumerate(matrix if isinstance(matrix, list) else []):  # arrays are square
            if len(row) != size:
                yield ("travel", name, i), f"has {len(row)} entries for {size} locations"


def _bad_times(scenario: Scenario) -> _Findings:
    end = scenario.days * DAY_MINUTES
    if scenario.time_model == "daily":
        for i, station in enumerate(scenario.stations):
            if station.hourly_sales is not None:
                yield ("stations", i, "hourly_sales"), 'needs the time_model "continuous"'
    elif to_minutes(scenario.start_time) >= end:
        yield ("start_time",), "must lie before the end of the horizon"
    for i, row in enumerate(scenario.in_transit):
        if not 0 <= minutes_since(scenario.start_date, row.at) < end:
            yield ("in_transit", i, "at"), "must lie within the horizon"


def _bad_tanks(scenario: Scenario) -> _Findings:
    for i, station in enumerate(scenario.stations):
        for j, tank in enumerate(station.tanks):
            path = ("stations", i, "tanks", j)
            if tank.call_in:
                cause = "has no meaning for a call-in tank, which gets only what is ordered"
                for name in _STOCK_FIELDS:
                    if any(as_list(getattr(tank, name))):
                        yield (*path, name), cause
            elif tank.ullage_margin >= tank.capacity:
                yield (*path, "ullage_margin"), "must be less than the capacity"


def _bad_orders(scenario: Scenario) -> _Findings:
    for i, order in enumerate(scenario.orders):
        if (order.min_quantity or 0) > order.quantity:
            yield ("orders", i, "min_quantity"), "must not be more than quantity"
        if order.earliest and order.latest and order.latest < order.earliest:
            yield ("orders", i, "latest"), "must not be before earliest"


def _bad_supply(scenario: Scenario) -> _Findings:
    products = [product.code for product in scenario.products]
    priced_at = {
        s.product: depot.code for depot in scenario.depots for s in depot.supply if s.price
    }
    for i, depot in enumerate(scenario.depots):
        loaded = products if depot.products is None else depot.products
        for j, row in enumerate(depot.supply):
            path = ("depots", i, "supply", j, "product")
            if row.product not in products:
                yield path, f"unknown product {row.product!r}"
            elif row.product not in loaded:
                yield path, f"the depot does not load {row.product!r}"
        priced = {row.product for row in depot.supply if row.price}
        for code in loaded:
            if code in priced_at and code not in priced:
                cause = f"needs a price for {code!r}, as {priced_at[code]} has one"
                yield ("depots", i, "supply"), cause


def _bad_vehicle_types(scenario: Scenario) -> _Findings:
    for i, vehicle_type in enumerate(scenario.vehicle_types):
        elsewhere = set(vehicle_type.loads_at or []) - {vehicle_type.depot}
        if vehicle_type.trailer_compartments and elsewhere:
            yield (
                ("vehicle_types", i, "loads_at"),
                "a type with a trailer loads only at its own depot; "
                "enter a combination that loads elsewhere as one set of compartments",
            )
        held, count = vehicle_type.compartment_products, len(vehicle_type.sizes)
        if held is not None and len(held) != count:
            cause = f"has {len(held)} entries for {count} compartments"
            yield ("vehicle_types", i, "compartment_products"), cause
