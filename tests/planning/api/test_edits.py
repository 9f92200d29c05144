import pytest

from planning.models import Trip
from tests.access.people import member, program_of
from tests.planning.orders.builders import progress
from tests.planning.world import approved, to
from tests.solver.engine.builders import trip
from tests.web import faults

pytestmark = pytest.mark.usefixtures("world")

API = "/api/v1"
DROPS = [{"tank": "T1", "quantity": 5000}]
TRUCK = {"vehicle_type": "truck", "vehicle": 2}
EDITS = [
    ("add-stop", {"station": "B", "drops": DROPS}, 20, "Added B, with 5,000 L"),
    ("set-quantities", {"station": "A", "drops": DROPS}, 0, "T1 from 8,000 to 5,000 L"),
    ("set-time", {"loading": "09:00"}, 0, "to load at 09:00 instead of 06:00"),
    ("reassign", TRUCK, 0, "to truck 2."),
    (
        "reassign",
        {"vehicle_type": "truck", "vehicle_code": "truck 2", "date": "2027-01-05"},
        0,
        "Tue",
    ),
]


@pytest.fixture
def plan():
    return approved(trip("A"))


def url(plan, step):
    return f"{API}/trips/{to('A', plan).pk}/{step}/"


@pytest.mark.parametrize(("step", "body", "cost", "words"), EDITS)
def test_an_edit_is_costed_saved_and_undone(api, plan, step, body, cost, words):
    checked = api.post(url(plan, step), body | {"dry_run": True}).json()
    assert (checked["id"], checked["cost_change"], plan.edits.count()) == (None, cost, 0)
    saved = api.post(url(plan, step), body).json()
    assert words in saved["description"] == checked["description"]
    assert to("A", plan).is_pinned
    undo = api.post(f"{API}/plans/{plan.pk}/undo/", {"edit": saved["id"]}).json()
    assert (undo["undoes"], undo["cost_change"]) == (saved["id"], -cost)
    assert not to("A", plan).is_pinned


def test_a_repeated_edit_succeeds_and_changes_nothing(api, plan):
    api.post(url(plan, "reassign"), TRUCK)
    again = api.post(url(plan, "reassign"), TRUCK).json()
    assert again["description"] == "Nothing was changed: truck 2 has that trip already."
    assert (again["id"], plan.edits.count()) == (None, 1)


def test_a_trip_is_added(api, plan):
    body = TRUCK | {"date": "2027-01-05", "station": "B", "drops": DROPS}
    assert api.post(f"{API}/plans/{plan.pk}/add-trip/", body).json()["cost_change"] == 60
    wrong = api.post(f"{API}/plans/{plan.pk}/add-trip/", body | {"date": "2027-02-01"})
    assert list(faults(wrong)) == ["date"]


def test_a_stop_is_pinned_and_unpinned(api, plan):
    api.post(url(plan, "pin-stop"), {"station": "A"})
    [pin] = api.get(f"{API}/orders/").json()["results"]
    assert (pin["is_pin"], pin["station"], pin["state"]) == (True, "A", "planned")
    api.post(url(plan, "unpin-stop"), {"station": "A"})
    assert api.get(f"{API}/orders/").json()["results"] == []


@pytest.mark.parametrize(
    ("step", "body", "field"),
    [
        ("add-stop", {"station": "Z", "drops": DROPS}, "station"),
        ("add-stop", {"station": "A", "drops": DROPS}, "station"),
        ("add-stop", {"station": "B", "drops": []}, "drops"),
        ("add-stop", {"station": "B", "drops": [{"tank": "T9", "quantity": 1}]}, "drops[0].tank"),
        ("set-quantities", {"station": "B", "drops": DROPS}, "station"),
        ("set-time", {"loading": "9 o'clock"}, "loading"),
        ("set-time", {"loading": "47:59"}, "loading"),
        ("reassign", TRUCK | {"shift": 2}, "shift"),
        ("reassign", TRUCK | {"depot": "Z"}, "depot"),
        ("pin-stop", {"station": "B"}, "station"),
    ],
)
def test_a_wrong_value_is_named(api, plan, step, body, field):
    assert list(faults(api.post(url(plan, step), body))) == [field]


def test_another_system_posts_an_order_and_a_dispatcher_fits_it(plan):
    order = {"code": "O/1", "station": "B", "quantity": 6000, "latest": "2027-01-04T12:00"}
    posted = program_of(member("integration")).post(f"{API}/orders/", order, "application/json")
    assert posted.status_code == 201
    dispatcher = program_of(member("dispatcher"))
    offers = dispatcher.get(f"{API}/orders/O/1/offers/").json()["offers"]
    assert [offer["cost_change"] for offer in offers] == [20, 60, 60]
    assert offers[0]["fit"] == {"to_trip": Trip.objects.get().pk}
    edit = dispatcher.post(f"{API}/orders/O/1/fit/", offers[2]["fit"], "application/json").json()
    assert (edit["description"], progress("O/1")) == (offers[2]["description"], ("planned", 6000))
    assert dispatcher.get(f"{API}/orders/O/1/offers/").status_code == 409
