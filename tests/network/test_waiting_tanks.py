"""Tanks that were added without a stock or a demand."""

from datetime import timedelta

import pytest
from django.utils import timezone

from network.history import save_history
from network.models import DailySales, Reading, Station, Tank
from network.setup_warnings import setup_warnings
from network.spreadsheets.exporter import export_sheet
from network.spreadsheets.kinds.tanks import Tanks
from planning.forecasting.network_forecast import current_outlooks
from planning.models import Order
from planning.replan.pipeline import next_scenario
from tests.factories import TankFactory, VehicleTypeFactory
from tests.network.spreadsheets.files import load, preview
from tests.web import faults, shown, submit

HOUR = timedelta(hours=1)


@pytest.fixture
def old(db):
    VehicleTypeFactory()
    return TankFactory()


def row(old, figures=""):
    header = "station,tank,product,capacity" + ",stock,demand" * bool(figures)
    return f"{header}\n{old.station.code},new,{old.product.code},20000{figures}"


@pytest.fixture
def tank(old):
    load("tanks", row(old))
    return Tank.objects.get(code="new")


def waits_for():
    return Tank.objects.get(code="new").waits_for


@pytest.mark.parametrize(
    ("figures", "lack"),
    [("", "a level and a demand"), (",0,n/a", "a demand"), (",NULL,0", "a level")],
)
def test_it_is_added_and_named(old, figures, lack):
    message = f"Tank {old.station.code} new is not planned until it has {lack}. "
    assert message in str(load("tanks", row(old, figures)).warnings)
    assert message in next(setup_warnings()).message
    assert not preview("tanks", export_sheet(Tanks(), "csv")).change_count


def test_a_replan_brings_it_only_what_is_ordered(tank):
    Order.objects.create(code="1", tank=tank, quantity=5000)
    scenario = next_scenario()
    assert [each.call_in for each in scenario.stations[0].tanks if each.code == "new"] == [True]
    assert [order.tank for order in scenario.orders] == ["new"]
    assert "new" not in {code for _, code in current_outlooks(timezone.now(), 3)}


def test_pages_name_it(admin_client, tank):
    for url in ("", f"network/tank/{tank.pk}/change/"):
        assert "not planned until it has a level" in admin_client.get(f"/admin/{url}").text
    page = admin_client.get("/admin/network/tank/?waiting=yes")
    assert list(page.context["cl"].queryset) == [tank]
    assert "not planned: needs a level and a demand" in page.text


def test_readings_end_the_wait(tank):
    now = timezone.now()
    levels = {48: 5000, 36: 3800, 24: 12000, 12: 10800, 0: 9600}
    readings = [Reading(tank=tank, taken_at=now - h * HOUR, level=v) for h, v in levels.items()]
    save_history(readings[:2])
    assert waits_for() == "a demand"
    save_history(readings)
    outlook = current_outlooks(now, 3)[tank.station.code, "new"]
    assert (outlook.level, outlook.usual_demand) == (
        pytest.approx(9600),
        pytest.approx([2400] * 7, rel=0.02),
    )


def test_sales_give_a_demand_but_an_impossible_reading_gives_no_level(tank):
    now, today = timezone.now(), timezone.localdate()
    save_history(DailySales(tank=tank, date=today - timedelta(n), quantity=n * 100) for n in (1, 2))
    save_history([Reading(tank=tank, taken_at=now, level=99999)])
    assert (waits_for(), Tank.objects.get(code="new").demand) == ("a level", 150)


def test_a_file_ends_the_wait_even_with_zeros(old, tank):
    load("tanks", row(old, ",0,0"))
    load("tanks", row(old))
    assert not waits_for()


def test_the_admin_ends_the_wait_only_for_a_figure_that_is_entered(admin_client, tank):
    url = f"/admin/network/tank/{tank.pk}/change/"
    assert shown(admin_client, url)["stock"] is None
    station_url = f"/admin/network/station/{Station.objects.get().pk}/change/"
    for page in (url, station_url):
        assert submit(admin_client, page).status_code == 302
    assert waits_for() == "a level and a demand"
    submit(admin_client, "/admin/network/tank/?waiting=yes", **{"form-0-stock": 0, "_save": "1"})
    assert waits_for() == "a demand"
    submit(admin_client, url, demand="0")
    assert not waits_for()


def test_the_api_adds_one_only_if_told_that_the_figures_are_unknown(api, old):
    new = {"station": old.station.code, "code": "new", "product": old.product.code, "capacity": 9}
    assert list(faults(api.post("/api/v1/tanks/", new))) == ["stock", "demand"]
    answer = api.post("/api/v1/tanks/", new | {"stock_unknown": True, "demand_unknown": True})
    url = f"/api/v1/tanks/{old.station.code}/new/"
    assert api.put(url, answer.json()).status_code == 200
    assert waits_for() == "a level and a demand"
    assert api.get(f"/api/v1/outlooks/{old.station.code}/new/").status_code == 404
    api.patch(url, {"stock": 0, "demand": 0})
    assert not waits_for()
