"""Trips that are completed while the forecast is being made."""

from datetime import timedelta

import pytest

from planning.choices import PlanState
from planning.dispatch import complete_trip, dispatch_trip
from planning.forecasting import network_forecast
from planning.plans.approval import approve_plan
from planning.replan import live_state
from tests.locks import PATIENCE, in_thread
from tests.planning.world import approved, proposed, to
from tests.solver.engine.builders import trip

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def under_way(world):
    """Trips to A and B with 8,000 L each, which are due back."""
    plan = approved(trip("A"), trip("B", vehicle=2))
    world.at("06:00")
    trips = [to(code, plan) for code in "AB"]
    for each in trips:
        dispatch_trip(each)
    world.at("09:00")
    return trips


def complete_before_the_history_is_read(monkeypatch, due):
    real = network_forecast._last_readings_before

    def first_query(*arguments):
        in_thread(lambda: complete_trip(due)).result(PATIENCE)
        return real(*arguments)

    monkeypatch.setattr(network_forecast, "_last_readings_before", first_query)


def test_the_fuel_of_a_trip_that_is_completed_meanwhile_counts_once(under_way, monkeypatch):
    complete_before_the_history_is_read(monkeypatch, under_way[0])
    found = live_state.read_live_state(timedelta())
    coming = {key: size for each, *_ in found.dispatched for key, size in each.unseen.items()}
    assert coming == {("A", "T1"): 8000, ("B", "T1"): 8000}
    assert found.outlooks["A", "T1"].level == pytest.approx(9300)


def test_an_approval_goes_through_while_a_trip_is_completed(under_way, monkeypatch):
    plan = proposed()
    complete_before_the_history_is_read(monkeypatch, under_way[0])
    approve_plan(plan)
    assert plan.state == PlanState.APPROVED
