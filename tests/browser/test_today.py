"""The dashboard, the network's maps and charts, and comparisons."""

from playwright.sync_api import expect

from network.models import Station, Tank
from planning.admin import freshness
from planning.dispatch import complete_trip
from planning.forecasting.stored_outlooks import refresh_outlooks
from planning.scenarios.loader import load_scenario
from planning.studies.what_ifs.changes import Changes
from planning.studies.what_ifs.runs import start_what_if
from tests.planning.world import World, approved, finish, to
from tests.solver.engine.builders import scenario, station, tank, trip

HOSTILE = "<script>alert(1)</script><img src=x onerror=alert(2)>"


def test_a_name_that_is_markup_shows_as_text(admin_page):
    hostile = station(HOSTILE, name=HOSTILE, tanks=[tank(product=HOSTILE)])
    load_scenario(scenario(stations=[hostile], products=[{"code": HOSTILE}]))
    what_if = start_what_if(Changes(demand_percent=20))
    finish(what_if.baseline_run), finish(what_if.changed_run, trip(HOSTILE))
    key = Tank.objects.get().pk
    for path, charts in [
        ("", 0),
        (f"network/station/{Station.objects.get().pk}/change/", 1),
        (f"planning/tankoutlook/{key}/change/", 1),
        (f"planning/whatif/{what_if.pk}/change/", 1),
    ]:
        admin_page.goto(f"/admin/{path}")
        expect(admin_page.locator("#content")).to_contain_text(HOSTILE)
        expect(admin_page.locator("line-plot canvas[width]")).to_have_count(charts)
    admin_page.goto("/admin/network/station/map/")
    admin_page.locator("path.map-served").click()
    expect(admin_page.locator(".leaflet-popup b")).to_have_text(HOSTILE)
    expect(admin_page.locator(".leaflet-popup")).to_contain_text(HOSTILE * 2)


def test_an_overview_left_open_catches_up_and_keeps_its_chart(monkeypatch, page, request):
    monkeypatch.setattr(freshness, "_SECONDS_OTHERWISE", 1)
    (world := World(monkeypatch)).load()
    plan = approved(trip("A"), trip("B", day=2))
    world.at("08:00")
    complete_trip(to("A", plan))
    admin_page = request.getfixturevalue("admin_page")  # whose session begins by this clock
    admin_page.goto("/admin/")
    overview = admin_page.locator("#overview")
    expect(overview).to_contain_text("3 tanks have no outlook yet")
    refresh_outlooks()
    Station.objects.filter(code="B").update(in_use=False)
    expect(overview).to_contain_text("1 trip cannot be dispatched")
    expect(overview).not_to_contain_text("no outlook yet")
    expect(overview.locator("#costs canvas[width]")).to_be_visible()


def test_a_station_is_placed_by_a_click_and_moved_by_a_drag(admin_page):
    load_scenario(scenario())
    admin_page.goto("/admin/network/station/add/")
    admin_page.fill("#id_code", "C")
    admin_page.locator("path.map-idle").first.click()  # at A
    pin = admin_page.locator(".map-pin")
    pin.drag_to(admin_page.locator(".leaflet-marker-icon.map-depot"), force=True, steps=4)
    admin_page.click("[name=_save]")
    expect(admin_page.locator("body")).to_contain_text("added successfully")
    placed = Station.objects.get(code="C")
    assert abs(placed.x) + abs(placed.y) < 1
