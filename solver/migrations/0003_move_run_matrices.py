from typing import Any

from django.db import migrations

from core.matrices.models import store_matrix


def move_matrices(apps: Any, schema_editor: Any) -> None:
    runs = apps.get_model("solver", "Run").objects
    matrices = apps.get_model("matrices", "StoredMatrix").objects
    waiting = runs.filter(stored_km=None, scenario__travel__has_key="km")
    for key in list(waiting.values_list("pk", flat=True)):
        _move(runs.filter(pk=key), matrices)


def _move(run: Any, matrices: Any) -> None:
    scenario, references = run.values_list("scenario", flat=True).get(), {}
    for name in ("km", "minutes"):
        if isinstance(digest := store_matrix(scenario["travel"].get(name), matrices), str):
            scenario["travel"][name] = references[f"stored_{name}_id"] = digest
    run.update(scenario=scenario, **references)


class Migration(migrations.Migration):
    atomic = False  # each run is complete in itself, so an interrupted upgrade can go on

    dependencies = [("solver", "0002_stored_matrices")]

    operations = [migrations.RunPython(move_matrices)]
