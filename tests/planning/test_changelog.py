import pytest

from access.models import Change
from planning.models import PlanningSettings
from tests.access.people import member, program_of
from tests.planning.world import approved, proposed, to
from tests.solver.engine.builders import trip

pytestmark = pytest.mark.usefixtures("world")


@pytest.fixture
def post():
    program = program_of(member("dispatcher", "anna"))

    def send(path, **body):
        response = program.post(f"/api/v1/{path}/", body, "application/json")
        assert response.status_code < 300, response.text
        return response.json()

    return send


def annas():
    return list(Change.objects.filter(username="anna").order_by("id").values_list("action", "kind"))


def test_each_deed_is_logged_once_in_its_users_name(world, post):
    first, plan = proposed(trip("A")), proposed(trip("A"), trip("B", vehicle=2), trip("C", day=2))
    a, b, c = (f"trips/{to(code, plan).pk}" for code in "ABC")
    deeds = [f"plans/{first.pk}/reject", f"plans/{plan.pk}/approve", f"{a}/pin", f"{a}/unpin"]
    for path in deeds:
        post(path), post(path)
    post(f"{c}/remove-stop", station="C", dry_run=True)
    post(f"{c}/remove-stop", station="C")
    world.at("06:00")
    for path in [f"{a}/dispatch", f"{a}/complete", f"{b}/cancel"]:
        post(path), post(path)
    assert annas() == [
        *[("rejected", "plan"), ("approved", "plan"), ("pinned", "trip"), ("unpinned", "trip")],
        *[("edited", "plan"), ("dispatched", "trip"), ("completed", "trip"), ("cancelled", "trip")],
    ]


def test_a_short_delivery_shows_both_figures(world, post):
    row = to("A", approved(trip("A")))
    drop = row.stops.get().drops.first()
    world.at("08:00")
    post(f"trips/{row.pk}/complete", drops=[{"compartment": drop.compartment, "quantity": 10}])
    name = f"compartment {drop.compartment}"
    assert Change.objects.first().differences == [
        {"field": f"{name} quantity", "old": drop.quantity, "new": 10},
        {"field": f"{name} retained", "old": 0, "new": drop.quantity - 10},
    ]


def test_runs_are_logged(post):
    post(f"runs/{post('runs')['id']}/cancel")
    assert annas() == [("queued", "run"), ("cancelled", "run")]


def test_an_automatic_approval_says_so():
    PlanningSettings.objects.update(approve_automatically=True)
    proposed(trip("A"))
    entry = Change.objects.get(action="approved")
    assert (entry.username, entry.note) == ("", "Automatically.")
