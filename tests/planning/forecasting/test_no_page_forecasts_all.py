"""A page may forecast its own tanks, but never the whole network."""

from django.contrib import admin
from django.urls import resolve

from network.models import Tank
from planning.forecasting import network_forecast
from planning.models import TankOutlook
from tests.access.routes import NO_ROW, every_request
from tests.planning.world import approved, proposed, to
from tests.solver.engine.builders import trip

# Their answers have every tank's present level. They carry the stored outlooks forward.
OF_EVERY_TANK = {"/api/v1/outlooks/"}
FORMS = ("_add", "_delete", "_history", "_import")


def pages(plan):
    """Each route that can be read, with the ids of rows that exist where it takes any."""
    for method, path, name in every_request():
        if method != "GET" or name.endswith(FORMS) or name in ("schema", "docs", "logout"):
            continue
        model_admin = getattr(resolve(path).func, "model_admin", None)
        row = model_admin and model_admin.model.objects.order_by("pk").first()
        yield (
            path.replace(f"days/{NO_ROW}", "days/1")
            .replace(f"trips/{NO_ROW}", f"trips/{to('A', plan).pk}")
            .replace(f"{NO_ROW}/{NO_ROW}", "A/T1")
            .replace(NO_ROW, str((row or plan).pk))
        )


def test_no_page_forecasts_a_tank_that_it_is_not_about(admin_client, monkeypatch, world):
    plan = approved(trip("A"))
    proposed(trip("B"))
    bystander, read = Tank.objects.get(station__code="C"), {}
    read_parameters = network_forecast.read_parameters

    def spy(*arguments):
        subjects = read_parameters(*arguments)
        read.setdefault(path, set()).update(subject.tank for subject in subjects)
        return subjects

    monkeypatch.setattr(network_forecast, "read_parameters", spy)
    monkeypatch.setattr(admin.site, "each_context", lambda request: {})
    for path in set(pages(plan)):
        TankOutlook.objects.all().delete()
        admin_client.get(path)
    assert f"/admin/planning/plan/{plan.pk}/change/" in read
    assert {path for path, tanks in read.items() if bystander in tanks} == OF_EVERY_TANK
