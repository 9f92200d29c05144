"""The models whose changes are logged field by field, and how their rows are read."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.apps import apps

from core.bulk import batches

_NOT_EDITS = ("id", "last_login", "date_joined")
_NAMES = {"auth.User": "username", "auth.Group": "name", "auth.Permission": "codename"}


class RowState(NamedTuple):
    subject: str
    values: dict[str, Any]


@dataclass(frozen=True)
class Tracked:
    """A logged model. The `named_by` fields name a row, and `only` limits the logged fields."""

    label: str
    named_by: tuple[str, ...] = ()
    # Rows of other tables that count as one of its fields, with the columns that matter.
    parts: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # Like parts, but further away: each column's lookup. A row without the first is left out.
    nested: dict[str, dict[str, str]] = field(default_factory=dict)
    secrets: tuple[str, ...] = ()  # the log says that they changed, but hides their values
    only: tuple[str, ...] = ()
    related: dict[str, str] = field(default_factory=dict)  # further fields, by their paths

    @property
    def model(self) -> Any:
        return apps.get_model(self.label)

    def read(self, keys: Collection[int] | None = None) -> dict[int, RowState]:
        """Return the rows with these keys, or all rows, with no query for each row."""
        if keys is None:
            return self._read()
        states: dict[int, RowState] = {}
        for batch in batches(sorted(keys)):
            states |= self._read(pk__in=batch)
        return states

    def _read(self, **filters: Any) -> dict[int, RowState]:
        rows = self.model._base_manager.filter(**filters).order_by()
        columns, lists = dict(self._columns()), dict(self._lists())
        states = {}
        for key, *values in rows.values_list("pk", *columns.values(), *self.named_by):
            subject = "/".join(map(str, values[len(columns) :]))
            own = dict(zip(columns, values, strict=False))
            states[key] = RowState(subject, own | {name: [] for name in lists})
        for name, paths in lists.items() if states else ():
            keys = self.parts.get(name) or self.nested.get(name)
            for key, *values in rows.order_by(*paths).values_list("pk", *paths):
                if values[0] is not None and key in states:
                    item = dict(zip(keys, values[1:], strict=True)) if keys else values[0]
                    states[key].values[name].append(item)
        return states

    def _columns(self) -> Iterator[tuple[str, str]]:
        for column in self.model._meta.concrete_fields:
            is_edited = column.editable and column.name not in _NOT_EDITS
            if column.name in self.only if self.only else is_edited:
                yield column.name, _path(column)
        yield from self.related.items()

    def _lists(self) -> Iterator[tuple[str, list[str]]]:
        """Yield each list of related rows with its columns. The first column gives the order."""
        for link in self.model._meta.many_to_many:
            yield link.name, [_path(link)]
        for name, columns in self.parts.items():
            order = "date" if "date" in columns else "id"
            yield name, [f"{name}__{column}" for column in (order, *columns)]
        for name, lookups in self.nested.items():
            yield name, [next(iter(lookups.values())), *lookups.values()]


def _path(column: Any) -> str:
    if not column.is_relation:
        return str(column.name)
    return f"{column.name}__{_NAMES.get(column.related_model._meta.label, 'code')}"


_CODE = ("code",)
TRACKED = {
    tracked.label: tracked
    for tracked in [
        Tracked("network.Product", _CODE),
        Tracked("network.Depot", _CODE),
        Tracked("network.Station", _CODE),
        Tracked(
            "network.Tank",
            ("station__code", "code"),
            parts={
                "exceptions": ("date", "demand", "safety_stock"),
                "in_transit": ("date", "time", "quantity"),
            },
        ),
        Tracked(
            "network.VehicleType",
            _CODE,
            parts={"compartments": ("size", "on_trailer"), "exceptions": ("date", "count")},
            nested={
                "compartment_products": {
                    "product": "compartments__products__code",
                    "size": "compartments__size",
                }
            },
        ),
        Tracked("network.Vehicle", ("vehicle_type__code", "code")),
        Tracked("network.Gauge", ("station__code",), secrets=("security_code",)),
        Tracked("network.Price", ("depot__code", "product__code", "date")),
        Tracked("network.SupplyLimit", ("depot__code", "product__code", "first_day")),
        Tracked("network.Network"),
        Tracked("network.RoadSettings", secrets=("tile_url",)),  # it may hold a provider's key
        Tracked("network.TravelMatrix", only=("updated_at",)),
        Tracked("planning.DemandEvent", ("name",)),
        Tracked("planning.Order", _CODE, related={"station": "tank__station__code"}),
        Tracked("planning.Outage", ("vehicle_type__code", "first_day")),
        Tracked("planning.Driver", ("user__username",)),
        Tracked("planning.FixedTrip", ("date",), only=("date", "vehicle_type", "vehicle")),
        Tracked("planning.RemovedStop", ("station", "date"), only=("station", "date")),
        Tracked("planning.PlanningSettings"),
        Tracked("planning.ForecastSettings"),
        Tracked("planning.NightlySettings"),
        Tracked("auth.User", ("username",), secrets=("password",)),
        Tracked("auth.Group", ("name",)),
        Tracked("access.Token", ("user__username", "start")),
    ]
}
