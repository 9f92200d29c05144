"""A dispatcher's day, from the first phone call to the manager's report."""

import re

import pytest
from playwright.sync_api import expect

from network.models import DailySales, Network, Tank, VehicleType
from planning.models import Driver
from tests.access.people import PASSWORD, member
from tests.planning.world import MONDAY, TUESDAY, World, approved, to
from tests.solver.engine.builders import station, tank, trip

PHONE, LAPTOP = {"width": 390, "height": 844}, {"width": 1366, "height": 768}
COST_PER_KM, COST_PER_SHIFT, TRUCK_SIZE = 1.5, 100, 16_000


@pytest.fixture
def world(page, monkeypatch):
    """The farm F only gets what it orders, and lies on the road to C."""
    managed = [tank(capacity=30000, stock=10000, demand=2400, safety_stock=1000)]
    places = [("A", 30, 40), ("B", 30, 0), ("C", 0, 40), ("E", -30, 0)]
    stations = [station(*place, tanks=managed) for place in places]
    call_in = {"code": "T1", "product": "diesel", "capacity": 30000, "call_in": True}
    stations.append(station("F", 0, 20, tanks=[call_in]))
    world = World(monkeypatch)
    world.at("00:00")
    truck = {"count": 4, "cost_per_km": COST_PER_KM, "cost_per_shift": COST_PER_SHIFT}
    world.load(truck, stations=stations)
    world.read(E=10000)
    Network.objects.update(currency="€")
    member("dispatcher"), member("viewer", "manager")
    trucks = VehicleType.objects.get()
    Driver.objects.create(user=member("driver"), vehicle_type=trucks, vehicle_number=4)
    return world


class Day:
    """What people do in the browser."""

    def __init__(self, page, plan):
        self.page, self.plan = page, plan

    def log_in(self, username, screen=LAPTOP):
        self.page.context.clear_cookies()
        self.page.set_viewport_size(screen)
        self.page.goto("/admin/")
        self.page.fill("#id_username", username)
        self.page.fill("#id_password", PASSWORD)
        self.press("Log in")

    def press(self, name, within=None):
        with self.page.expect_navigation():
            (within or self.page).get_by_role("button", name=name).first.click()

    def follow(self, name, within=None):
        with self.page.expect_navigation():
            (within or self.page).get_by_role("link", name=name).first.click()

    def open_plan(self):
        self.page.goto(f"/admin/planning/plan/{self.plan.pk}/change/")

    def card(self, code):
        return self.page.locator(f"#trip-{to(code, self.plan).pk}")

    def fits_the_screen(self):
        return self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_day_with_its_surprises_ends_in_the_right_report(page, world):
    world.at("05:00")
    day = Day(page, approved(trip("A", "B"), trip("C", vehicle=2), trip("E", vehicle=3)))
    day.log_in("dispatcher")
    take_a_phone_order(day)
    hand_a_trip_over(day)

    world.at("06:00")
    for code in "AE":
        day.press("Dispatch", day.card(code))
        expect(day.card(code)).to_contain_text("dispatched")

    world.at("06:30")
    report_a_breakdown(day)
    world.at("06:45")
    start_late(day)
    world.at("08:30")
    divert_a_drop(day)
    confirm_on_the_phone(day, world)

    world.at("18:00")
    world.read(E=0)  # its truck never came, and it was unusually busy
    world.at("00:00", TUESDAY)
    world.read(A=13_500)
    DailySales.objects.create(tank=Tank.objects.get(station__code="A"), date=MONDAY, quantity=2400)
    read_the_report(day)


def take_a_phone_order(day):
    page = day.page
    day.follow("Phone order")
    page.click(".select2-selection")
    page.keyboard.type("F")
    page.locator(".select2-results__option", has_text=re.compile(r"^F\b")).click()
    page.fill("#id_quantity", "5000")
    page.select_option("#id_day", MONDAY.isoformat())
    page.select_option("#id_hours", "morning")
    day.press("Find a truck")
    cheapest = page.locator(".offers li").first
    expect(cheapest).to_contain_text("5,000 L on truck 2")
    expect(cheapest).to_contain_text("+€0.00")
    day.press("Book", cheapest)
    expect(page.locator(".last-edit")).to_contain_text("5,000 L for order ORD-00001")


def hand_a_trip_over(day):
    day.follow("Other truck", day.card("C"))
    truck = day.page.get_by_label("Truck")
    truck.select_option(truck.locator("option", has_text="truck 4").get_attribute("value"))
    day.press("Hand over the trip")
    expect(day.card("C").locator("h4")).to_contain_text("truck 4")


def report_a_breakdown(day):
    day.follow("Broke down", day.card("E"))
    day.page.fill("#id_km", "12")
    day.press("Record the breakdown")
    expect(day.card("E")).to_contain_text("Loaded 8,000 L, delivered 0, retained 8,000.")


def start_late(day):
    """The trip was to load at 06:00, and to be back at 07:36."""
    day.log_in("driver", PHONE)
    expect(day.page.locator("details.trip")).to_have_count(1)
    day.press("Start loading")
    day.log_in("dispatcher")
    day.open_plan()
    expect(day.card("C")).to_contain_text("45 min late")
    expect(day.card("C").locator("time").last).to_contain_text("08:21")


def divert_a_drop(day):
    page = day.page
    day.follow("Complete", day.card("A"))
    page.fill("#id_bill_of_lading", "BOL-1")
    page.fill("#id_km", "130")
    page.fill("#id_compartment_1", "6000")
    page.get_by_text("Diverted to another tank").click()
    page.select_option("#id_diverted_0_compartment", "1")
    page.fill("#id_diverted_0_tank", "B T1")
    page.fill("#id_diverted_0_quantity", "2000")
    day.press("Complete the trip")
    expect(day.card("A")).to_contain_text("2,000 L diverted to B T1.")


def confirm_on_the_phone(day, world):
    page = day.page
    day.log_in("driver", PHONE)
    for code, clock, quantity in [("F", "08:35", "4980"), ("C", "09:00", "8000")]:
        world.at(clock)
        stop = page.locator("section", has=page.locator("h3", has_text=re.compile(rf"\d\. {code}")))
        stop.get_by_role("spinbutton").fill(quantity)
        day.press("Record delivery", stop)
        expect(stop).to_contain_text("Recorded.")
        assert day.fits_the_screen()
    world.at("09:50")
    page.get_by_label("Driven, in km").fill("84")
    day.press("Finish the trip")
    expect(page.locator("details.trip")).to_contain_text("Finished at 09:50.")


def read_the_report(day):
    page = day.page
    day.log_in("manager")
    day.follow("Report")
    day.follow("Yesterday")

    # For each truck, what it delivered and the km that it drove.
    planned = {"truck 1": (16_000, 30 + 40 + 50), "truck 3": (8000, 60), "truck 4": (13_000, 80)}
    actual = {"truck 1": (6000 + 2000 + 8000, 130), "truck 3": (0, 12), "truck 4": (12_980, 84)}

    def figures(trips):
        litres, km = map(sum, zip(*trips, strict=True))
        cost = km * COST_PER_KM + len(trips) * COST_PER_SHIFT
        per_1000 = f"€{1000 * cost / litres:.2f}" if litres else "\N{EN DASH}"
        return f"{litres:,}", f"{km} km", f"€{cost:.2f}", per_1000

    def headline(name):
        return page.locator("#total div", has=page.get_by_text(name, exact=True)).locator("dd")

    def row(table, name):
        return page.locator(f"#{table} tr", has=page.get_by_text(name, exact=True)).locator("td")

    (litres, km, _, per_1000), plan = figures(actual.values()), figures(planned.values())
    load_factor = f"{(12_980 + 16_000 + 8000) / (3 * TRUCK_SIZE):.0%}"
    for name, texts in {
        "Delivered": [f"{litres} L", f"{plan[0]} L planned"],
        "Distance": [km, f"{plan[1]} planned"],
        "Cost per 1,000 L": [per_1000, f"{plan[3]} planned"],
        "Load factor": [load_factor, f"{37_000 / (3 * TRUCK_SIZE):.0%} planned"],
        "Trips": ["3", "1 breakdown"],
        "Orders on time": ["100%", "1 of 1"],
        "Run-outs": ["1", "Times that a gauge read empty"],
        "Retains": ["1", "2,000 L did not fit"],
    }.items():
        expect(headline(name)).to_have_text(texts)
    for name in planned:
        pairs = zip(figures([actual[name]]), figures([planned[name]]), strict=True)
        assert row("trucks", name).all_inner_texts()[2:6] == ["\n".join(pair) for pair in pairs]
    assert row("stations", "B").all_inner_texts()[2] == "10,000\n8,000"
    expect(row("fuel", "Loaded").last).to_have_text(f"{12_980 + 16_000 + 8000:,}")
    expect(page.locator("#fuel tr", has_text="Still on board")).to_contain_text("8,000")
    expect(page.locator("#run-outs")).to_contain_text("E T1")
    book = 10_000 + 6000 - 2400
    shown = [text.split("\n")[0] for text in row("tanks", "A T1").all_inner_texts()[4:]]
    assert shown == [f"{book:,}", "13,500", f"{13_500 - book}"]

    with page.expect_download() as download:
        page.get_by_role("link", name="Download as xlsx").click()
    assert download.value.suggested_filename == f"operations-{MONDAY}-to-{MONDAY}.xlsx"
    page.set_viewport_size(PHONE)
    assert day.fits_the_screen()
