"""The Content-Security-Policy. Chromium logs a violation as an error, which fails any test here."""

import pytest
from django import forms
from django.utils.safestring import mark_safe
from playwright.sync_api import expect

from network.models import Product, RoadSettings
from planning.admin.fuel_forms import CompletionForm
from planning.models import Trip
from planning.scenarios.loader import load_scenario
from tests.factories import stored_plan
from tests.solver.engine.builders import scenario, station, tank

SCRIPT = "<script>window.ran = 1</script><img src=data:, onerror=ran=2>"


def complete_page(**scenario_fields):
    plan = stored_plan(**scenario_fields)
    return f"/admin/planning/plan/{plan.pk}/trips/{Trip.objects.get().pk}/complete/"


def test_a_script_that_gets_into_a_page_does_not_run(admin_page, faults, monkeypatch):
    field = forms.CharField(required=False, help_text=mark_safe(SCRIPT))
    monkeypatch.setattr(
        CompletionForm, "paperwork", lambda form: [field.get_bound_field(form, "x")]
    )
    admin_page.goto(complete_page())
    expect(admin_page.locator("form.page script")).to_have_count(1)
    assert admin_page.evaluate("window.ran") is None
    assert len(faults) == 2
    assert all("script-src" in fault for fault in faults)
    faults.clear()


def test_a_product_named_as_a_script_shows_as_text(admin_page):
    stations = [station(code, tanks=[tank(product=SCRIPT)]) for code in "AB"]
    admin_page.goto(complete_page(stations=stations, products=[{"code": SCRIPT}]))
    expect(admin_page.locator("form.page")).to_contain_text(f"8,000 L {SCRIPT}")


@pytest.mark.parametrize("shows", ["network", "plan"])
def test_a_map_shows_the_tile_servers_tiles(admin_page, shows):
    RoadSettings(tile_url="https://{s}.tiles.test/{z}/{x}/{y}", tile_attribution=SCRIPT).save()
    tile = '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'
    admin_page.route(
        "https://*.tiles.test/**",
        lambda route: route.fulfill(body=tile, content_type="image/svg+xml"),
    )
    places = {
        "depots": [{"code": "D", "lat": 43.7, "lon": 11.2}],
        "stations": [
            station("A", None, None, lat=43.8, lon=11.3),
            station("B", None, None, lat=43.9, lon=11.1),
        ],
    }
    load_scenario(scenario(**places))
    plan = f"planning/plan/{stored_plan(**places).pk}/change/"
    admin_page.goto("/admin/" + (plan if shows == "plan" else "network/station/map/"))
    expect(admin_page.locator(".leaflet-tile-loaded").first).to_be_attached()
    expect(admin_page.locator(".leaflet-control-attribution")).to_have_text(SCRIPT)


def test_a_file_is_previewed_and_imported(admin_page):
    admin_page.goto("/admin/network/product/import/")
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"code,kg_per_unit\n<b>,0.8\n"}
    admin_page.set_input_files("[name=file]", file)
    expect(admin_page.locator("#outcome")).to_contain_text("<b>")
    admin_page.click("[name=confirm]")
    expect(admin_page.locator("#result_list")).to_contain_text("<b>")
    assert Product.objects.get().code == "<b>"


def test_a_list_is_filtered_and_its_rows_deleted(admin_page):
    load_scenario(scenario())
    admin_page.goto("/admin/network/tank/")
    admin_page.get_by_text("Filters").first.click()
    admin_page.locator("#changelist-filter").get_by_role("link", name="diesel").click()
    admin_page.locator("[name=_selected_action]").first.check()
    admin_page.select_option("[name=action]", "delete_selected")
    admin_page.click("[name=index]")
    admin_page.get_by_role("button", name="Yes, I").click()
    expect(admin_page.locator("body")).to_contain_text("Successfully deleted 1 tank")


def test_a_form_gains_a_row_and_opens_its_calendar(admin_page):
    admin_page.goto("/admin/network/vehicletype/add/")
    admin_page.locator("#compartments-group .add-row").click()
    expect(admin_page.locator("#id_compartments-TOTAL_FORMS")).to_have_value("1")
    admin_page.goto("/admin/planning/demandevent/add/")
    admin_page.click("#calendarlink0")
    admin_page.locator("#calendarin0").get_by_text("15").click()
    assert "15" in admin_page.input_value("#id_first_day")


def test_the_apis_documentation_sends_a_request(admin_page):
    admin_page.goto("/api/v1/docs/#/products")
    operation = admin_page.locator("#operations-products-products_create")
    operation.click()
    operation.get_by_role("button", name="Try it out").click()
    operation.locator("textarea").fill('{"code": "kerosene"}')
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table")).to_contain_text("updated_at")
    assert Product.objects.get().code == "kerosene"
