"""Pages speak the dispatcher's language: their currency, their miles, and no solver's terms."""

import csv
import io
import re

import pytest
from django.utils.html import strip_tags

from core.formatting import format_money
from network.admin.fleet import VehicleTypeForm
from network.models import Network, VehicleType
from planning.dispatch import complete_trip
from planning.models import Plan
from tests.planning.world import approved, proposed, to
from tests.solver.engine.builders import trip


@pytest.fixture
def plan(world):
    """Its trip to A is 100 km, and costs 100."""
    Network.objects.update(currency="$", distance_unit="mi")
    plan = approved(trip("A"))
    world.at("09:00")
    return plan


def text_of(client, path):
    page = client.get(f"/admin/{path}")
    assert page.status_code == 200
    return " ".join(strip_tags(re.sub(r"(?s)<(script|style).*?</\1>", "", page.text)).split())


@pytest.mark.parametrize(
    ("amount", "currency", "text"),
    [(1234.5, "", "1,234.50"), (-12.5, "$", "-$12.50"), (-0.001, "CHF", "CHF\xa00.00")],
)
def test_money_has_its_currency(amount, currency, text):
    assert format_money(amount, currency) == text


def test_no_page_of_a_plan_has_km_or_the_solvers_words(admin_client, plan):
    other, own = proposed(trip("B")), f"planning/plan/{plan.pk}/"
    pages = {
        f"{own}change/": "62 mi, 6,680 kg, routing cost $100.00",
        f"{own}trips/{to('A', plan).pk}/sheet/": "62 mi",
        f"{own}trips/{to('A', plan).pk}/complete/": "Planned: 62 mi",
        f"planning/plan/compare/?first={plan.pk}&second={other.pk}": "128.75 L/mi",
        "planning/plan/": "No shortfall planned $100.00",
        f"solver/run/{plan.run_id}/change/": "$100.00",
        "network/vehicletype/": "$1.609/mi",
        "": "Cost $100.00",
    }
    for path, expected in pages.items():
        assert expected in (text := text_of(admin_client, path))
        assert not re.findall(r"(?i)\b(?:km|kilometres?|gap|feasible)\b", text), path


@pytest.mark.parametrize(("gap", "is_headline"), [(0.03, True), (0.22, False)])
def test_the_gap_is_shown_only_if_the_bound_is_tight(admin_client, plan, gap, is_headline):
    Plan.objects.update(gap=gap, lower_bound=100 * (1 - gap))
    text = text_of(admin_client, f"planning/plan/{plan.pk}/change/")
    assert (f"{gap:.2%}" in text) == is_headline
    assert f"less than ${100 * (1 - gap):.2f}" in text


def test_miles_that_are_entered_are_stored_as_km(admin_client, api, plan):
    path = f"/admin/planning/plan/{plan.pk}/trips/{to('A', plan).pk}/complete/"
    admin_client.post(path, {"km": 100, "compartment_1": 8000})
    assert to("A", plan).consignment.actual_km == pytest.approx(160.9344)
    (row,) = csv.DictReader(io.StringIO(api.get(f"/api/v1/plans/{plan.pk}/trips.csv").text))
    names = "km", "miles", "actual_km", "actual_miles", "currency"
    assert [row[name] for name in names] == ["100", "62.14", "160.93", "100", "$"]


def test_a_correction_that_leaves_the_miles_alone_keeps_the_km(admin_client, plan):
    complete_trip(to("A", plan), km=100)
    path = f"/admin/planning/plan/{plan.pk}/trips/{to('A', plan).pk}/complete/"
    admin_client.post(path, {"km": 62.14, "compartment_1": 8000, "bill_of_lading": "7"})
    consignment = to("A", plan).consignment
    assert (consignment.bill_of_lading, consignment.actual_km) == ("7", 100)


def test_a_vehicle_type_takes_its_rates_in_miles(plan):
    class Form(VehicleTypeForm):
        class Meta:
            model, fields = VehicleType, ["speed_kmh", "cost_per_km"]

    shown = Form(instance=VehicleType.objects.get()).initial
    assert shown == {"speed_kmh": 31.0686, "cost_per_km": 1.60934}
    data = {f"initial-{name}": value for name, value in shown.items()} | shown
    saved = Form(data | {"cost_per_km": 3.218688}, instance=VehicleType.objects.get()).save()
    assert (saved.speed_kmh, saved.cost_per_km) == (50, pytest.approx(2))


def test_loading_a_scenario_keeps_the_currency_and_the_miles(world, plan):
    world.load()
    assert Network.objects.values_list("currency", "distance_unit").get() == ("$", "mi")
