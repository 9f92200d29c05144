import pytest

from tests.solver.engine.builders import only_a, plan, roads, trip, trucks


@pytest.fixture(scope="module")
def kpis():
    """Day 1: D-A-B-D is 50 + 40 + 30 km. Day 2: one vehicle drives to A and then to B."""
    trips = trip("A", "B"), trip("A", day=2), trip("B", day=2, quantity=4000)
    return plan(*trips, days=2, **trucks(max_trips=2, min_fill=0.5)).kpis


@pytest.mark.parametrize(
    ("name", "value"),
    [
        pytest.param("most_trips_in_a_day", 2, id="aRmax"),
        pytest.param("trips", 3, id="aR"),
        pytest.param("stops", 4, id="aS"),
        pytest.param("km", 280, id="aD"),
        pytest.param("km_per_stop", 70, id="aDperS"),
        pytest.param("mean_depot_leg_km", 240 / 6, id="adD"),
        pytest.param("mean_station_leg_km", 40, id="asD"),
        pytest.param("quantity_per_km", 100, id="aQperD"),
        ("shifts", 2),
        ("fleet_size", 1),
        ("delivered", 28000),
        ("load_factor", 28 / 48),
        ("cost_per_1000", 10),
        ("unmet", 0),
    ],
)
def test_a_measure_has_its_value(kpis, name, value):
    assert getattr(kpis, name) == pytest.approx(value, abs=1e-4)


def test_stock_is_averaged_over_a_product_s_deliveries(kpis):
    diesel, petrol = kpis.products
    assert (diesel.mean_stock_before, diesel.mean_stock_after) == (2000, 2000 + 28000 / 4)
    assert (petrol.delivered, petrol.mean_stock_before) == (0, None)


def test_a_plan_without_trips_has_no_means():
    kpis = plan().kpis
    assert (kpis.km, kpis.km_per_stop, kpis.load_factor, kpis.unmet) == (0, None, None, 10000)


def test_a_vanishing_distance_gives_no_infinite_measure():
    assert plan(trip("A"), **only_a(), **roads([[0, 1e-320], [0, 0]])).kpis.quantity_per_km is None


def test_a_trailer_that_stays_at_home_is_no_unused_room():
    fields = trucks(compartments=[8000], trailer_compartments=[8000])
    assert plan(trip("A"), **fields).kpis.load_factor == 1
