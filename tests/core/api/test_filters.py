import pytest
from django.utils import timezone

from fuelirp_site.urls import router
from network.models import Product, Tank
from planning.models import Trip
from planning.scenarios.loader import load_scenario
from solver.engine import demo_scenario
from tests.factories import (
    DepotFactory,
    ProductFactory,
    RunFactory,
    TankFactory,
    VehicleFactory,
    VehicleTypeFactory,
    stored_plan,
)
from tests.network.spreadsheets.files import load
from tests.solver.engine.builders import scenario, trip

pytestmark = pytest.mark.django_db

FILTERS = {prefix: view.filterset_class.base_filters for prefix, view, _ in router.registry}
READING = {"station": "S1", "tank": "T1", "taken_at": "2026-01-01T06:00Z", "level": 1}


@pytest.fixture
def changed_by(api):
    """The collections in which `updated_since` finds something after a step."""

    def find(step):
        since = {"updated_since": timezone.now().isoformat()}
        assert getattr(step(), "status_code", 200) < 300
        stamped = (name for name, filters in FILTERS.items() if "updated_since" in filters)
        counts = {name: api.get(f"/api/v1/{name}/", since).json()["count"] for name in stamped}
        return {name: count for name, count in counts.items() if count and name != "changes"}

    return find


@pytest.fixture
def network():
    diesel, depot = ProductFactory(code="diesel"), DepotFactory(code="D", loads_all_products=False)
    depot.products.add(diesel, ProductFactory(code="unused"))
    TankFactory(station__code="S1", product=diesel), TankFactory(station__code="S2")
    VehicleFactory(code="V", vehicle_type__code="semi", vehicle_type__depot=depot)


def test_every_collection_can_be_sorted_by_each_name_that_it_offers(api):
    load_scenario(demo_scenario(stations=1))
    stored_plan()
    for prefix, filters in FILTERS.items():
        ordering = ",".join(f"-{name}" for name in filters["ordering"].param_map)
        assert api.get(f"/api/v1/{prefix}/", {"ordering": ordering}).status_code == 200, prefix


def test_only_rows_that_never_change_or_are_worked_out_afresh_lack_updated_since():
    lacking = {prefix for prefix, filters in FILTERS.items() if "updated_since" not in filters}
    assert lacking == {"fixed-trips", "removed-stops", "outlooks", "driver-trips", "retains"}


@pytest.mark.parametrize(("ordering", "codes"), [("capacity", "bca"), ("-capacity", "acb")])
def test_ties_go_by_the_order_of_creation(api, ordering, codes):
    for code, capacity in zip("abc", (2, 1, 1), strict=True):
        TankFactory(code=code, capacity=capacity)
    tanks = api.get("/api/v1/tanks/", {"ordering": ordering}).json()["results"]
    assert "".join(tank["code"] for tank in tanks) == codes


@pytest.mark.parametrize(
    "query",
    [
        "ordering=capacity,-code",
        "ordering=capacity&ordering=-code",
        "ordering=capacity,stock&ordering=&ordering=-code",
    ],
)
def test_sort_keys_may_be_joined_by_commas_or_repeated(api, query):
    for code, capacity in zip("abc", (2, 1, 1), strict=True):
        TankFactory(code=code, capacity=capacity, stock=0)
    tanks = api.get(f"/api/v1/tanks/?{query}").json()["results"]
    assert [tank["code"] for tank in tanks] == ["c", "b", "a"]


@pytest.mark.parametrize(
    ("query", "field"), [("ordering=colour&ordering=code", "ordering"), ("code=a&code=b", "code")]
)
def test_a_repeated_parameter_hides_no_value(api, query, field):
    answer = api.get(f"/api/v1/tanks/?{query}")
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (400, field)


@pytest.mark.parametrize("ordering", ["gap", "-gap"])
def test_null_sorts_last_either_way(api, ordering):
    stored_plan(), stored_plan(lower_bound=1), stored_plan()
    plans = api.get("/api/v1/plans/", {"ordering": ordering}).json()["results"]
    assert [plan["gap"] is None for plan in plans] == [False, True, True]


def test_a_time_can_be_pasted_into_a_query_with_its_plus_sign(api):
    ProductFactory()
    Product.objects.update(updated_at="2027-01-04T05:00Z")
    url = "/api/v1/products/?updated_since=2027-01-04T06:00:0{}+01:00"
    assert [api.get(url.format(second)).json()["count"] for second in (0, 1)] == [1, 0]


@pytest.mark.parametrize(
    ("method", "route", "body", "changed"),
    [
        ("patch", "tanks/S1/T1/", {"capacity": 20000}, ""),
        ("patch", "tanks/S1/T1/", {"exceptions": [{"date": "2027-01-06", "demand": 1}]}, "tanks"),
        ("patch", "vehicle-types/semi/", {"compartments": [1]}, "vehicle-types"),
        ("patch", "depots/D/", {"products": []}, "depots"),
        ("patch", "tanks/S1/T1/", {"code": "T2"}, "tanks stations"),
        ("patch", "stations/S1/", {"code": "S3"}, "tanks stations"),
        ("patch", "products/diesel/", {"code": "derv"}, "products tanks depots"),
        ("delete", "products/unused/", None, "depots"),
        ("delete", "tanks/S1/T1/", None, "stations"),
        ("post", "vehicles/", [{"vehicle_type": "semi", "code": "W"}], "vehicles vehicle-types"),
        ("post", "readings/", READING, "readings"),
    ],
)
def test_just_the_rows_that_read_differently_are_new(
    api, network, changed_by, method, route, body, changed
):
    found = changed_by(lambda: getattr(api, method)(f"/api/v1/{route}", body))
    assert found == dict.fromkeys(changed.split(), 1)


def test_a_tank_that_moves_changes_both_stations(api, network, changed_by):
    found = changed_by(lambda: api.patch("/api/v1/tanks/S1/T1/", {"station": "S2", "code": "T2"}))
    assert found == {"tanks": 1, "stations": 2}


def test_bulk_writes_count(network, changed_by):
    one = Tank.objects.filter(station__code="S1")
    assert changed_by(lambda: Tank.objects.bulk_update(one, ["stock"])) == {"tanks": 1}
    assert changed_by(lambda: one.get().save(update_fields=["demand"])) == {"tanks": 1}
    assert changed_by(one.delete) == {"stations": 1}


def test_an_import_counts(network, changed_by):
    rows = "station,tank,product,capacity,stock,demand\nS1,T1,diesel,9,1,1\nS1,T2,diesel,9,1,1\n"
    assert changed_by(lambda: load("tanks", rows)) == {"tanks": 2, "stations": 1}


def test_a_reading_is_new_again_only_if_it_is_corrected(api, network, changed_by):
    api.post("/api/v1/readings/", READING)
    assert changed_by(lambda: api.post("/api/v1/readings/", READING)) == {}
    assert changed_by(lambda: api.post("/api/v1/readings/", READING | {"level": 2})) == {
        "readings": 1
    }


def test_each_step_of_the_work_counts(api, changed_by):
    load_scenario(scenario())
    plan, run = stored_plan([trip("A"), trip("B", vehicle=2)]), RunFactory()
    first = f"trips/{Trip.objects.first().pk}"
    one_trip = {"trips": 1, "routes": 1}
    corrected = {"drops": [{"compartment": 1, "quantity": 5}]}
    for route, body, changed in [
        (f"runs/{run.pk}/cancel", {}, {"runs": 1}),
        (f"plans/{plan.pk}/approve", {}, {"plans": 1}),
        (f"{first}/pin", {}, one_trip),
        (f"{first}/dispatch", {}, one_trip),
        (f"{first}/complete", {}, one_trip | {"deliveries": 1}),
        (f"{first}/complete", corrected, one_trip | {"deliveries": 1}),
    ]:
        assert changed_by(lambda: api.post(f"/api/v1/{route}/", body)) == changed, route  # noqa: B023


def test_a_truck_that_an_import_moves_changes_both_types(network, changed_by):
    VehicleTypeFactory(code="rigid")
    found = changed_by(lambda: load("vehicles", "truck,type\nV,rigid"))
    assert found == {"vehicles": 1, "vehicle-types": 2}
