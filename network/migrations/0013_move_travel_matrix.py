from typing import Any

from django.db import migrations

from core.matrices.models import store_matrix


def move_matrix(apps: Any, schema_editor: Any) -> None:
    rows = apps.get_model("network", "TravelMatrix").objects
    matrices = apps.get_model("matrices", "StoredMatrix").objects
    for name in ("km", "minutes"):
        digest = store_matrix(rows.values_list(name, flat=True).first(), matrices)
        if isinstance(digest, str):
            rows.update(**{name: digest, f"stored_{name}_id": digest})


class Migration(migrations.Migration):
    atomic = False  # each step is complete in itself, so an interrupted upgrade can go on

    dependencies = [("network", "0012_stored_matrices")]

    operations = [migrations.RunPython(move_matrix)]
