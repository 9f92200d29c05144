"""Give the trips that are already completed their loads, and make room for the driver group."""

from collections import Counter
from typing import Any

from django.db import migrations
from django.db.models import Q


def add_loads(apps: Any, schema_editor: object) -> None:
    """Nothing is known of what they loaded, so it is taken to be what they delivered."""
    consignments, actual_drops, actual_loads, drops = (
        apps.get_model("planning", name).objects
        for name in ("Consignment", "ActualDrop", "ActualLoad", "Drop")
    )
    completed = consignments.filter(state="completed").values_list("pk", "sent_as")
    for consignment, trip in list(completed):
        rows = actual_drops.filter(consignment=consignment)
        actual = {(row.compartment, row.number): row for row in rows}
        loads: dict[int, Any] = {}
        numbers: Counter[int] = Counter()
        for drop in drops.filter(stop__trip=trip).order_by("stop__sequence", "pk"):
            key = {"consignment_id": consignment, "compartment": drop.compartment}
            empty = actual_loads.model(**key, product=drop.product, planned=0, gross=0)
            load = loads.setdefault(drop.compartment, empty)
            load.planned += drop.quantity
            numbers[drop.compartment] += 1
            if row := actual.get((drop.compartment, numbers[drop.compartment])):
                row.planned, row.is_assumed = drop.quantity, row.quantity == drop.quantity
                load.gross += row.quantity
        actual_drops.bulk_update(actual.values(), ["planned", "is_assumed"])
        actual_loads.bulk_create(loads.values())


def rename_own_driver_group(apps: Any, schema_editor: object) -> None:
    """The built-in group of that name would replace its permissions."""
    groups = apps.get_model("auth", "Group").objects
    own = groups.filter(name="driver")
    if group := own.filter(Q(user__isnull=False) | Q(permissions__isnull=False)).first():
        while groups.filter(name=group.name).exists():
            group.name += " (own)"
        group.save()


class Migration(migrations.Migration):
    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("planning", "0008_fuel_account_and_drivers"),
    ]

    operations = [
        migrations.RunPython(add_loads, migrations.RunPython.noop),
        migrations.RunPython(rename_own_driver_group, migrations.RunPython.noop),
    ]
