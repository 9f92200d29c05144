"""A driver sees and reports their own truck's trips, and no others."""

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from access.models import Change
from network.models import Delivery, Station, VehicleType
from planning.dispatch import dispatch_trip
from planning.models import Driver, Retain, Trip
from tests.access.people import browser_of, member, program_of
from tests.planning.world import TUESDAY, World, approved, take_out_of_service, to
from tests.solver.engine.builders import trip
from tests.web import faults

PAGE, API = "/admin/planning/driver/my-trips/", "/api/v1/driver-trips/"
JSON = "application/json"


@pytest.fixture
def world(db, monkeypatch):
    world = World(monkeypatch)
    world.load()
    Station.objects.filter(code="A").update(
        address="1 Quay Road", contact="Till", phone="+44 20 7946 0000", site_notes="North gate"
    )
    Station.objects.filter(code="C").update(address="9 Hill Lane")
    return world


@pytest.fixture
def plan(world):
    plan = approved(trip("A", "B"), trip("C", vehicle=2), trip("B", day=2), trip("A", day=3))
    world.at("06:00")
    return plan


@pytest.fixture
def driver(plan):
    user = member("driver")
    Driver.objects.create(user=user, vehicle_type=VehicleType.objects.get(), vehicle_number=1)
    return user


def own(plan, day=1):
    return Trip.objects.get(route__plan=plan, route__day=day, route__vehicle=1)


def test_the_first_page_is_their_trucks_trips_until_tomorrow(driver, plan):
    page = browser_of(driver).get("/admin/", follow=True)
    assert [part["card"].trip for part in page.context["trips"]] == [own(plan), own(plan, 2)]
    for text in ("1 Quay Road", "Till", 'href="tel:+442079460000"', "North gate"):
        assertContains(page, text)
    for text in ("9 Hill Lane", "/admin/planning/plan/", "cost"):
        assertNotContains(page, text)


def test_they_drive_a_trip_from_its_loading_to_its_end(world, driver, plan):
    browser, url = browser_of(driver), f"{PAGE}{own(plan).pk}"
    browser.post(f"{url}/start/")
    world.at("07:00")
    assertContains(browser.post(f"{url}/stops/1/", {"compartment_1": 71000}), "from 0 to 40,000")
    browser.post(f"{url}/stops/1/", {"compartment_1": 7100})
    assertContains(browser.post(f"{url}/finish/"), "First record what you delivered at B")
    world.at("08:00")
    browser.post(f"{url}/stops/2/", {"compartment_2": 8000})
    browser.post(f"{url}/finish/", {"bill_of_lading": "X1", "km": 122})
    consignment = own(plan).consignment
    assert (consignment.state, consignment.bill_of_lading) == ("completed", "X1")
    assert sorted(Delivery.objects.values_list("quantity", flat=True)) == [7100, 8000]
    assert Retain.objects.unaccounted().get().on_board == 900
    assert Change.objects.filter(kind="trip", username="driver").count() == 4


def test_they_do_the_same_in_the_api(driver, plan):
    program, url = program_of(driver), f"{API}{own(plan).pk}"
    first, second = program.get(API).json()["results"]
    assert first["stops"][0]["site"]["site_notes"] == "North gate"
    assert (
        "for Tue 5 Jan" in faults(program.post(f"{API}{second['id']}/start/", {}, JSON), 409)[None]
    )
    program.post(f"{url}/start/", {}, JSON)
    for station in "AB":
        program.post(f"{url}/report-stop/", {"station": station}, JSON)
    answer = program.post(f"{url}/finish/", {"km": 122}, JSON).json()
    assert (answer["state"], len(answer["actual_drops"])) == ("completed", 2)


@pytest.mark.parametrize("is_under_way", [False, True])
def test_they_can_neither_read_nor_change_another_trucks_trip(driver, plan, is_under_way):
    other = to("C", plan)
    if is_under_way:
        dispatch_trip(other)
    browser, program, entries = browser_of(driver), program_of(driver), Change.objects.count()
    state = to("C", plan).state
    answers = [program.get(f"{API}{other.pk}/")]
    for step in ("start", "report-stop", "finish"):
        body = {"station": "C"} if step == "report-stop" else {}
        answers.append(program.post(f"{API}{other.pk}/{step}/", body, JSON))
    for step in ("start", "stops/1", "finish"):
        answers.append(browser.post(f"{PAGE}{other.pk}/{step}/", {"compartment_1": 5}))
    assert {answer.status_code for answer in answers} == {404}
    assert not [answer for answer in answers if "9 Hill Lane" in answer.text]
    assert other.pk not in [each["id"] for each in program.get(API).json()["results"]]
    assert (to("C", plan).state, Change.objects.count()) == (state, entries)


def test_a_driver_without_a_truck_sees_no_trip(plan):
    user = member("driver")
    assertContains(browser_of(user).get(PAGE), "You have no truck yet")
    assert program_of(user).get(API).json()["results"] == []


def test_they_keep_their_truck_when_another_of_its_type_is_out_of_service(world, driver):
    world.at("02:00")
    take_out_of_service((VehicleType.objects.get(), 2), TUESDAY)
    mine = to("B", approved(trip("B"), trip("C", vehicle=2)))
    assert [each["id"] for each in program_of(driver).get(API).json()["results"]] == [mine.pk]


def test_they_are_told_not_to_load_for_a_closed_station(driver, plan):
    Station.objects.filter(code="A").update(closed_on=["mon"])
    browser = browser_of(driver)
    assertContains(browser.get(PAGE), "A is closed on Mon 4 Jan")
    browser.post(f"{PAGE}{own(plan).pk}/start/")
    assert own(plan).state == "planned"


def test_a_dispatcher_gives_a_driver_a_truck(plan):
    member("driver")
    program = program_of(member("dispatcher"))
    body = {"user": "driver", "vehicle_type": "truck", "vehicle": 2}
    assert program.post("/api/v1/drivers/", body, JSON).status_code == 201
    assert "already has" in faults(program.post("/api/v1/drivers/", body, JSON))["user"]
    assert Change.objects.get(kind="driver").username == "dispatcher"


def test_they_cannot_report_a_stop_of_a_later_day(world, driver, plan):
    dispatch_trip(later := own(plan, 2))
    browser, url = browser_of(driver), f"{PAGE}{later.pk}/stops/1/"
    assertNotContains(browser.get(PAGE), url)
    assertContains(browser.post(url, {"compartment_1": 8000}), "This trip is for Tue 5 Jan")
    sent = program_of(driver).post(f"{API}{later.pk}/report-stop/", {"station": "B"}, JSON)
    assert (sent.status_code, Delivery.objects.count()) == (409, 0)
    world.at("06:30", TUESDAY)
    assertContains(browser_of(driver).get(PAGE), url)


def test_they_cannot_date_a_drop_before_its_trip(driver, plan):
    dispatch_trip(own(plan))
    body = {"station": "A", "drops": [{"compartment": 1, "delivered_at": "2027-01-03T12:00Z"}]}
    sent = program_of(driver).post(f"{API}{own(plan).pk}/report-stop/", body, JSON)
    assert (list(faults(sent)), Delivery.objects.count()) == (["drops[0].delivered_at"], 0)
