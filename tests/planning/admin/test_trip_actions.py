import pytest
from pytest_django.asserts import assertContains

from network.models import Delivery
from planning.dispatch import dispatch_trip
from planning.models import FixedTrip, Outage, Plan, RemovedStop
from planning.replan.pipeline import next_scenario
from planning.scenarios.loader import load_scenario
from tests.factories import UserFactory
from tests.planning.world import MONDAY, approved, network, proposed, to
from tests.solver.engine.builders import trip, trip_data
from tests.web import send, shown, submit

pytestmark = pytest.mark.usefixtures("world")


@pytest.fixture
def plan():
    return approved(trip("A", "B"), trip("C", vehicle=2))


def page(plan, step="change"):
    return f"/admin/planning/plan/{plan.pk}/{step}/"


def url(plan, station, step):
    return page(plan, f"trips/{to(station, plan).pk}/{step}")


def test_a_proposal_is_approved_from_its_page(admin_client):
    assertContains(admin_client.get(page(new := proposed())), page(new, "approve"))
    assertContains(admin_client.post(page(new, "approve"), follow=True), "In force since")
    assert Plan.objects.in_force() == new


def test_a_refusal_is_shown_with_its_reason(admin_client, plan):
    late = proposed()
    dispatch_trip(to("C", plan))
    response = admin_client.post(page(late, "approve"), follow=True)
    assertContains(response, "which has been dispatched")
    assertContains(response, "Unfinished trips of earlier plans")


def test_the_page_shows_warnings_and_what_changed(admin_client, world, plan):
    world.at("09:00")
    response = admin_client.get(page(proposed(trip("C", day=2))))
    assertContains(response, "has not been dispatched")
    assertContains(response, "0 kept, 1 added, 2 removed")


def test_a_trip_is_dispatched_and_completed_short(admin_client, plan):
    admin_client.post(url(plan, "C", "dispatch"))
    assert to("C", plan).state == "dispatched"
    submit(admin_client, url(plan, "C", "complete"), compartment_1=7100)
    assert Delivery.objects.get().quantity == 7100
    assertContains(admin_client.get(page(plan)), "7,100 delivered")


def test_completing_asks_for_each_compartment_by_its_number(admin_client, plan):
    response = admin_client.get(url(plan, "A", "complete"))
    assertContains(response, "<h2>Complete the trip</h2>")
    assertContains(response, "Into B T1")


def test_a_planned_quantity_is_shown_rounded_and_kept_whole(admin_client):
    address = url(approved(trip("A", quantity=4908.664429)), "A", "complete")
    assert float(shown(admin_client, address)["compartment_1"]) == 4909
    submit(admin_client, address)
    assert Delivery.objects.get().quantity == 4908.664429


def test_a_slip_is_shown_at_its_field(admin_client, plan):
    response = submit(admin_client, url(plan, "A", "complete"), compartment_2=80000)
    assert list(response.context["form"].errors) == ["compartment_2"]


def test_cancelling_asks_first(admin_client, plan):
    assertContains(admin_client.get(url(plan, "C", "cancel")), "cannot be undone")
    assert to("C", plan).state == "planned"
    admin_client.post(url(plan, "C", "cancel"))
    assert to("C", plan).state == "cancelled"


def test_a_stop_is_removed_and_allowed_again(admin_client, plan):
    response = admin_client.post(url(plan, "C", "remove-stop"), {"station": "C"}, follow=True)
    assertContains(response, allow := page(plan, f"allow/{RemovedStop.objects.get().pk}"))
    admin_client.post(allow)
    assert not RemovedStop.objects.exists()


def test_a_trips_truck_is_taken_out_of_service(admin_client, plan):
    form = admin_client.get(url(plan, "C", "outage")).url
    send(admin_client, form, shown(admin_client, form))
    assert Outage.objects.values_list("vehicle_number", "last_day").get() == (2, MONDAY)
    assertContains(admin_client.get(page(plan)), "out of service\n")


def test_deleting_a_files_fixed_trip_unpins_it_in_proposals(admin_client):
    load_scenario(network(fixed_trips=[trip_data("A")]), replace=True)
    proposed()
    admin_client.post(
        f"/admin/planning/fixedtrip/{FixedTrip.objects.get().pk}/delete/", {"post": 1}
    )
    assert next_scenario().fixed_trips == []


def test_a_viewer_is_offered_nothing_and_may_do_nothing(client, plan):
    client.force_login(UserFactory(may=["view_plan"]))
    steps = ["dispatch", "complete", "cancel", "pin", "unpin", "move-stop", "remove-stop", "outage"]
    urls = [url(plan, "C", step) for step in steps]
    urls += [page(proposed(), step) for step in ("approve", "reject", "allow/1")]
    offered = client.get(page(plan)).text
    assert [address for address in urls if address in offered] == []
    assert {client.post(address).status_code for address in urls} == {403}


def test_a_link_changes_nothing(admin_client, plan):
    urls = [url(plan, "C", "dispatch"), page(proposed(), "approve")]
    assert {admin_client.get(address).status_code for address in urls} == {405}


def test_the_page_takes_no_more_queries_for_more_changes(admin_client, count_queries, plan):
    few = proposed(trip("A"))
    many = proposed(trip("A"), trip("B"), trip("C", vehicle=2), trip("C", day=2))
    assert count_queries(admin_client, page(few)) == count_queries(admin_client, page(many))
