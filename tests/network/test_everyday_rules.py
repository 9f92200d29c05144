"""The optional rules can be entered in the admin, the API and spreadsheets."""

from datetime import date

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from access.models import Change
from network.models import Depot, Network, Price, Product, Station, SupplyLimit, Tank, VehicleType
from network.spreadsheets.exporter import export_sheet
from network.spreadsheets.kinds import KINDS
from planning.scenarios.snapshot import take_snapshot
from tests.factories import (
    DepotFactory,
    ProductFactory,
    StationFactory,
    TankFactory,
    VehicleTypeFactory,
)
from tests.network.everyday import delete_the_network, load_every_rule
from tests.network.spreadsheets import files
from tests.network.test_admin import page_of
from tests.web import faults, form_errors, submit

pytestmark = pytest.mark.django_db

COLLECTIONS = [
    "products",
    "depots",
    "vehicle-types",
    "vehicles",
    "stations",
    "tanks",
    "prices",
    "supply-limits",
]
SHEETS = ["products", "depots", "vehicles", "stations", "tanks", "prices", "limits"]


def test_every_rule_can_be_fetched_from_the_api_and_entered_again(api):
    load_every_rule()
    before = take_snapshot()
    rows = {name: api.get(f"/api/v1/{name}/").json()["results"] for name in COLLECTIONS}
    for name in COLLECTIONS:
        again = api.post(f"/api/v1/{name}/", rows[name]).json()
        assert again == {"created": 0, "updated": 0, "unchanged": len(rows[name])}
    delete_the_network()
    for name in COLLECTIONS:
        for row in rows[name]:
            assert api.post(f"/api/v1/{name}/", row).status_code == 201
    assert take_snapshot() == before


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_every_rule_can_be_exported_and_imported_again(file_format):
    load_every_rule()
    before = take_snapshot()
    sheets = {name: export_sheet(KINDS[name](), file_format) for name in SHEETS}
    for name, sheet in sheets.items():
        unchanged = files.preview(name, sheet)
        assert (unchanged.faults, list(unchanged.changes())) == ([], [])
    delete_the_network()
    for name, sheet in sheets.items():
        files.load(name, sheet)
    assert take_snapshot() == before


def test_saving_each_page_of_the_admin_changes_no_rule(admin_client):
    load_every_rule()
    before, changes = take_snapshot(), Change.objects.count()
    for model in (Network, Product, Depot, Station, Tank, VehicleType, Price, SupplyLimit):
        for row in model.objects.all():
            assert submit(admin_client, page_of(row)).status_code == 302
    assert (take_snapshot(), Change.objects.count()) == (before, changes)


def test_a_section_is_collapsed_until_something_is_entered_in_it(admin_client):
    def collapsed(station):
        sections = admin_client.get(page_of(station)).context["adminform"]
        return [section.name for section in sections if section.is_collapsible]

    plain, special = (
        collapsed(StationFactory()),
        collapsed(StationFactory(visits_by_day={"fri": 2})),
    )
    assert set(plain) - set(special) == {"Visits and special days"}


def test_days_are_typed_as_a_person_would(admin_client):
    station = StationFactory()
    typed = {
        "closed_on": "Sun, 2027-08-09 to 2027-08-22",
        "windows_by_day": "Sat 8:00 - 12:00; 2027-12-24: 06:00-10:00",
        "visits_by_day": "fri 2, sat 0",
    }
    submit(admin_client, page_of(station), **typed)
    assert Station.objects.values(*typed).get() == {
        "closed_on": ["sun", "2027-08-09..2027-08-22"],
        "windows_by_day": {"sat": ["08:00", "12:00"], "2027-12-24": ["06:00", "10:00"]},
        "visits_by_day": {"fri": 2, "sat": 0},
    }


@pytest.mark.parametrize(
    "cell", ["2027-08-09..2027-08-22", "9/8/2027 to 22/8/2027", "9 Aug 2027 - 22 Aug 2027"]
)
def test_a_spreadsheet_can_have_a_range_of_closed_days(cell):
    files.load("stations", f"code,x,y,closed_on\nA,1,1,Sun; {cell}")
    assert Station.objects.get().closed_on == ["sun", "2027-08-09..2027-08-22"]


@pytest.mark.parametrize(
    ("factory", "field", "value", "typed", "cause"),
    [
        (
            StationFactory,
            "closed_on",
            ["2027-02-02..2027-02-01"],
            "2027-02-02..2027-02-01",
            "ends before",
        ),
        (StationFactory, "windows_by_day", {"sa": ["08:00", "12:00"]}, "sa 8:00-12:00", "neither"),
        (DepotFactory, "windows_by_day", {"sat": ["22:00", "06:00"]}, "sat 22:00-6:00", "A night"),
        (StationFactory, "visits_by_day", {"sat": 10**7}, "sat 10000000", "whole numbers"),
        (StationFactory, "hourly_sales", [1, 2], "1 2", "24 numbers"),
        (StationFactory, "hourly_sales", [0] * 24, "0 " * 24, "not all be 0"),
        (VehicleTypeFactory, "extra_shifts", [["14:00", "22:00"]], "14:00-22:00", "overlap"),
        (VehicleTypeFactory, "extra_shifts", [["24:00", "30:00"]], "24:00-30:00", "next day"),
        (VehicleTypeFactory, "break_minutes", 30, "30", "the break is due"),
        (VehicleTypeFactory, "break_after_work", 300, "300", "how long the break is"),
    ],
)
def test_each_way_in_refuses_a_bad_rule_with_its_cause(
    api, admin_client, factory, field, value, typed, cause
):
    row = factory()
    route, sheet, key = {
        Station: ("stations", "stations", "code"),
        Depot: ("depots", "depots", "code"),
        VehicleType: ("vehicle-types", "vehicles", "vehicle_type"),
    }[type(row)]
    assert cause in str(faults(api.patch(f"/api/v1/{route}/{row.code}/", {field: value})))
    assert cause in form_errors(submit(admin_client, page_of(row), **{field: typed}))
    assert cause in str(files.faults(sheet, f"{key},{field}\n{row.code},{typed}"))


@pytest.mark.parametrize(
    "value", [None, "", 0, [], [[]], {"sat": None}, [["a", 1]], {"": {}}, True]
)
def test_json_of_any_shape_is_refused_or_can_be_planned(api, value):
    station, truck = TankFactory().station, VehicleTypeFactory()
    routes = {
        f"stations/{station.code}": ("windows_by_day", "visits_by_day", "hourly_sales", "depots"),
        f"vehicle-types/{truck.code}": ("extra_shifts", "compartment_products", "loads_at"),
    }
    for route, fields in routes.items():
        for field in fields:
            assert api.patch(f"/api/v1/{route}/", {field: value}).status_code in (200, 400)
    assert take_snapshot(time_model="continuous").stations


def test_a_type_with_a_trailer_cannot_load_elsewhere(api, admin_client):
    truck, other = VehicleTypeFactory(), DepotFactory()
    truck.set_compartments([5000], on_trailer=True)
    cause, url = "loads only at its own depot", f"/api/v1/vehicle-types/{truck.code}/"
    assert cause in str(faults(api.patch(url, {"loads_at": [other.code]})))
    assert cause in form_errors(submit(admin_client, page_of(truck), loads_at=[other.pk]))
    assert cause in str(files.faults("vehicles", f"type,loads_at\n{truck.code},{other.code}"))


def test_a_compartment_keeps_its_products_when_its_size_changes(api, admin_client):
    truck, diesel = VehicleTypeFactory(), ProductFactory(code="diesel")
    submit(admin_client, page_of(truck), **{"compartments-1-products": [diesel.pk]})
    assert "diesel" in str(Change.objects.latest("pk").differences)
    files.load("vehicles", f"type,compartments\n{truck.code},7000/6000")
    changed = api.patch(f"/api/v1/vehicle-types/{truck.code}/", {"compartments": [1, 2, 3]})
    assert changed.json()["compartment_products"] == [None, ["diesel"], None]


def test_a_meter_lets_compartments_be_part_filled(api, admin_client):
    truck = VehicleTypeFactory()
    submit(admin_client, page_of(truck), metered=True)
    new = {"depot": truck.depot.code, "compartments": [9000], "cost_per_km": 1, "metered": True}
    api.post("/api/v1/vehicle-types/", {"code": "posted", **new})
    files.load("vehicles", "type,count,compartments,metered\nimported,1,9000,yes")
    assert [row.min_fill for row in VehicleType.objects.all()] == [0, 0, 0]


def test_only_a_call_in_tank_can_do_without_figures(api, admin_client):
    station, product = StationFactory(), ProductFactory()
    tank = {"station": station.code, "code": "posted", "product": product.code}
    assert faults(api.post("/api/v1/tanks/", tank)).keys() == {"capacity", "stock", "demand"}
    assert api.post("/api/v1/tanks/", tank | {"call_in": True}).json()["capacity"] == 0
    assert "capacity" in faults(
        api.patch(f"/api/v1/tanks/{station.code}/posted/", {"call_in": False})
    )

    typed = {"station": station.pk, "code": "typed", "product": product.pk}
    assert "required" in form_errors(submit(admin_client, "/admin/network/tank/add/", **typed))
    assert "a number" in form_errors(
        submit(admin_client, "/admin/network/tank/add/", **typed, capacity="x")
    )
    submit(admin_client, "/admin/network/tank/add/", **typed, call_in=True)

    sheet = f"station,tank,product,call_in\n{station.code},imported,{product.code},"
    assert "needs capacity" in str(files.faults("tanks", sheet + "no"))
    files.load("tanks", sheet + "yes")
    assert Tank.objects.filter(call_in=True).count() == 3


@pytest.mark.parametrize("way", ["admin", "api"])
def test_one_step_says_that_a_depot_is_out_today(api, admin_client, way):
    depot, product = VehicleTypeFactory().depot, TankFactory().product
    assert f"No {product} today" in admin_client.get("/admin/network/supplylimit/").text
    for _ in range(2):
        if way == "api":
            api.post(
                "/api/v1/supply-limits/out-today/", {"depot": depot.code, "product": product.code}
            )
        else:
            admin_client.post(
                "/admin/network/supplylimit/out-today/", {"depot": depot.pk, "product": product.pk}
            )
    assert SupplyLimit.objects.get().last_day == timezone.localdate()
    assert take_snapshot(days=2).depots[0].supply[0].daily_limit == [0, None]
    assert f"Out of {product} today" in admin_client.get("/admin/network/supplylimit/").text


def test_a_list_of_prices_corrects_those_of_the_same_date(api):
    price = {"depot": DepotFactory().code, "product": ProductFactory().code, "date": "2027-01-04"}
    api.post("/api/v1/prices/", price | {"price": 1})
    assert "already exists" in str(faults(api.post("/api/v1/prices/", price | {"price": 2})))
    api.post("/api/v1/prices/", [price | {"price": 2}, price | {"price": 3, "date": "2027-01-05"}])
    assert list(Price.objects.values_list("date", "price")) == [
        (date(2027, 1, 4), 2),
        (date(2027, 1, 5), 3),
    ]
    assert faults(api.post("/api/v1/prices/", [price | {"price": 2, "date": "soon"}]))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("daily,2027-01-04,,", "Is needed"),
        ("out,2027-01-04,,5", "Must be empty"),
        ("allocation,2027-01-04,2027-01-03,5", "before the first day"),
        ("weekly,2027-01-04,,5", "not a valid choice"),
        ("daily,,,5", "must not be empty"),
    ],
)
def test_a_bad_limit_is_refused(row, cause):
    start = f"{DepotFactory().code},{ProductFactory().code}"
    sheet = f"depot,product,kind,first_day,last_day,quantity\n{start},{row}"
    assert cause in str(files.faults("limits", sheet))


def test_a_new_network_has_figures_that_can_be_driven():
    files.load("depots", "code,x,y\nD,0,0")
    files.load("tanks", "station,x,y,product,capacity,stock,demand\nA,9,9,diesel,9000,0,100")
    new = take_snapshot()
    assert (new.depots[0].load_minutes, new.stations[0].service_minutes) == (30, 30)
    assert (new.travel.detour_factor, new.quantity_step) == (1.3, 100)
    assert take_snapshot(method="thesis").quantity_step == 0
    Network(unit="gal").save()
    assert take_snapshot().quantity_step == 25


@pytest.mark.slow
@pytest.mark.database
@pytest.mark.django_db(transaction=True)
def test_a_network_that_never_saved_its_settings_keeps_its_figures():
    last = MigrationExecutor(connection).loader.graph.leaf_nodes()
    old = MigrationExecutor(connection).migrate([("network", "0002_delivery_time_unknown")])
    old.apps.get_model("network", "Depot").objects.create(code="D", x=0, y=0)
    MigrationExecutor(connection).migrate(last)
    network = Network.load()
    assert (network.detour_factor, network.quantity_step) == (1, 0)
    assert Depot.objects.get().load_minutes == 0


def test_the_overview_warns_of_times_of_zero_and_of_a_missing_price(admin_client):
    truck, tank = VehicleTypeFactory(depot__code="D"), TankFactory(station__code="A")
    DepotFactory(code="yard", loads_all_products=False)
    Price.objects.create(depot=DepotFactory(load_minutes=20), product=tank.product, price=1)
    warnings = admin_client.get("/admin/").context["setup_warnings"]
    assert [warning.message.split(", so")[0] for warning in warnings] == [
        "Loading takes no time at D",
        "A stop takes no time at A",
        f"There is no price of {tank.product} at D: plans take the highest.",
    ]
    assert list(admin_client.get(warnings[1].url).context["cl"].result_list) == [tank.station]
    Depot.objects.update(load_minutes=20)
    VehicleType.objects.update(unload_per_minute=800)
    Price.objects.create(depot=truck.depot, product=tank.product, price=1)
    assert admin_client.get("/admin/").context["setup_warnings"] == []


def test_the_overview_warns_of_trucks_that_can_load_nowhere(admin_client):
    TankFactory(station__service_minutes=20)
    truck = VehicleTypeFactory(code="semi", depot__loads_all_products=False)
    assert "Trucks of type semi are based at a yard" in admin_client.get("/admin/").text
    truck.loads_at.add(DepotFactory(load_minutes=20))
    assert admin_client.get("/admin/").context["setup_warnings"] == []
