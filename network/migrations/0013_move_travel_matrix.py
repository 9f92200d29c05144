from typing import Any

from django.db import migrations

from core.matrices.models import load_matrix, store_matrix
from core.matrices.rows import to_rows


def move_matrix(apps: Any, schema_editor: Any) -> None:
    rows = apps.get_model("network", "TravelMatrix").objects
    matrices = apps.get_model("matrices", "StoredMatrix").objects
    for name in ("km", "minutes"):
        digest = store_matrix(rows.values_list(name, flat=True).first(), matrices)
        if isinstance(digest, str):
            rows.update(**{name: digest, f"stored_{name}_id": digest})


def move_matrix_back(apps: Any, schema_editor: Any) -> None:
    rows = apps.get_model("network", "TravelMatrix").objects
    for name in ("km", "minutes"):
        if isinstance(digest := rows.values_list(name, flat=True).first(), str):
            rows.update(**{name: list(to_rows(load_matrix(digest))), f"stored_{name}_id": None})


class Migration(migrations.Migration):
    atomic = False  # each step is complete in itself, so an interrupted upgrade can go on

    dependencies = [("network", "0012_stored_matrices")]

    operations = [migrations.RunPython(move_matrix, move_matrix_back)]
