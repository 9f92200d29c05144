"""Writing drafts, in statements of many rows each, since the write lock is held meanwhile."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.db import IntegrityError

from access.changelog import logging_changes, watch
from fuelirp_site.bulk import batches
from network.exchange.drafts import COMPARTMENTS, LINKS, Draft
from network.models import Compartment, Depot, Product, Station, Tank, Vehicle, VehicleType
from network.models.places import refuse_too_many_stations

WRITING_ORDER = (Product, Depot, VehicleType, Vehicle, Station, Tank)


@logging_changes()
def store(drafts: Sequence[Draft]) -> None:
    for model in WRITING_ORDER:
        own = [draft for draft in drafts if isinstance(draft.row, model)]
        added = model._default_manager.bulk_create(draft.row for draft in own if draft.is_new)
        changed = [draft for draft in own if draft.after and not draft.is_new]
        watch(model, (row.pk for row in added), are_new=True)
        watch(model, (draft.row.pk for draft in changed))
        if model is Station and added:
            refuse_too_many_stations()
        _update(model, changed)
        for name in (*COMPARTMENTS, *LINKS):
            if owners := [draft for draft in own if name in draft.after]:
                (_replace_compartments if name in COMPARTMENTS else _replace_links)(name, owners)


def _update(model: Any, drafts: list[Draft]) -> None:
    """Only the fields that differ are written, so what others have edited meanwhile stays."""
    if drafts and {draft.row.pk for draft in drafts} - set(
        model.objects.values_list("pk", flat=True)
    ):
        raise IntegrityError("a row has been deleted")
    alike = defaultdict(list)
    for draft in drafts:
        fields = {*draft.after, "updated_at"} - {*COMPARTMENTS, *LINKS}
        if "stock" in fields:
            draft.row.enter_stock(draft.row.stock)
            fields |= {"stock_entered_at", "stock_overrides_readings"}
        alike[frozenset(fields)].append(draft.row)
    for keys in batches([draft.row.pk for draft in drafts if model.listed_by in draft.after]):
        model.objects.filter(pk__in=keys).touch_mentions()  # among them the owners that they leave
    for names, rows in alike.items():  # an upsert, as bulk_update is many times slower
        model.objects.bulk_create(
            rows, update_conflicts=True, unique_fields=["id"], update_fields=sorted(names)
        )


def _replace_compartments(name: str, drafts: list[Draft]) -> None:
    on_trailer = COMPARTMENTS[name]
    _delete(Compartment.objects.filter(on_trailer=on_trailer), "vehicle_type", drafts)
    Compartment.objects.bulk_create(
        Compartment(vehicle_type=draft.row, size=size, on_trailer=on_trailer)
        for draft in drafts
        for size in draft.after[name]
    )


def _replace_links(name: str, drafts: list[Draft]) -> None:
    field = drafts[0].row._meta.get_field(name)
    link, owner, other = (
        field.remote_field.through,
        field.m2m_field_name(),
        field.m2m_reverse_field_name(),
    )
    _delete(link.objects.all(), owner, drafts)
    link.objects.bulk_create(
        link(**{owner: draft.row, other: row}) for draft in drafts for row in draft.after[name]
    )


def _delete(parts: Any, owner: str, drafts: list[Draft]) -> None:
    for keys in batches([draft.row.pk for draft in drafts if not draft.is_new]):
        parts.filter(**{f"{owner}__in": keys}).delete()
