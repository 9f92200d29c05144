"""Handing a trip to another truck, with and without a mouse."""

import pytest
from playwright.sync_api import expect

from tests.planning.world import World, approved, to
from tests.solver.engine.builders import trip


@pytest.fixture
def plan(admin_page, monkeypatch):
    World(monkeypatch).load({"count": 3})
    plan = approved(trip("A"), trip("B", vehicle=2))
    admin_page.goto(f"/admin/planning/plan/{plan.pk}/change/")
    return plan


def test_a_trip_is_dragged_to_a_lane_and_to_an_idle_truck(admin_page, plan):
    bar = admin_page.locator(f".bar[data-trip='{to('A', plan).pk}']")
    for number in (2, 3):
        admin_page.wait_for_load_state()  # of the script that takes the drop
        bar.drag_to(admin_page.locator(f"[data-vehicle='{number}:truck']"))
        expect(admin_page.locator(".last-edit")).to_contain_text(f"to truck {number}.")
    admin_page.get_by_role("button", name="Undo").click()
    expect(admin_page.locator(".last-edit")).to_contain_text("Undid")
    assert to("A", plan).route.vehicle == 2


def test_a_trip_is_handed_over_with_the_keyboard_alone(admin_page, plan):
    def tab_to(target):
        for _ in range(100):
            admin_page.keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        pytest.fail(f"Tab does not reach {target}.")

    admin_page.get_by_role("link", name="truck 1, trip 1").press("Enter")
    tab_to(admin_page.get_by_role("link", name="Other truck").first)
    admin_page.keyboard.press("Enter")
    expect(truck := admin_page.get_by_label("Truck")).to_be_visible()
    tab_to(truck)
    for _ in range(3):
        admin_page.keyboard.press("ArrowDown")
    tab_to(admin_page.get_by_role("button", name="Hand over the trip"))
    admin_page.keyboard.press("Enter")
    expect(admin_page.locator(".last-edit")).to_contain_text("to truck 3.")
    assert to("A", plan).route.vehicle == 3
