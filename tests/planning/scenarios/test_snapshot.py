from datetime import date

import pytest
from django.utils import timezone

from network.models import Network, Station, Tank, VehicleType
from planning.scenarios.loader import load_scenario
from planning.scenarios.snapshot import take_snapshot
from solver.engine import DocumentError, demo_scenario
from tests.factories import StationFactory
from tests.solver.engine.builders import scenario, station, tank

pytestmark = pytest.mark.django_db

MATRIX = {"locations": ["B", "D", "A"], "km": [[0, 1, 2], [3, 0, 4], [5, 6, 0]]}


def test_an_empty_network_says_what_it_lacks():
    with pytest.raises(DocumentError, match="products: the network has none yet"):
        take_snapshot()


def test_without_a_start_date_plans_start_today():
    load_scenario(scenario())
    Network.objects.update(start_date=None)
    assert take_snapshot().start_date == timezone.localdate()


def test_demand_follows_the_weekday_when_the_start_date_moves():
    load_scenario(scenario(stations=[station(tanks=[tank(demand=[1, 2, 3, 4, 5, 6, 7])])]))
    Network.objects.update(start_date=date(2027, 1, 6))
    assert take_snapshot().stations[0].tanks[0].demand == [3, 4, 5, 6, 7, 1, 2]


def test_a_dated_safety_stock_leaves_the_default_on_other_days():
    load_scenario(scenario(days=3, stations=[station(tanks=[tank(demand=5, safety_stock=None)])]))
    Tank.objects.get().exceptions.create(date="2027-01-05", safety_stock=900)
    assert take_snapshot().stations[0].tanks[0].safety_stock == [5, 900, 5]


def test_another_horizon_can_be_asked_for():
    load_scenario(scenario(stations=[station(tanks=[tank(demand=[1, 2, 3, 4, 5, 6, 7])])]))
    snapshot = take_snapshot(date(2027, 1, 6), 9)
    assert (snapshot.start_date, snapshot.days) == (date(2027, 1, 6), 9)
    assert snapshot.stations[0].tanks[0].demand[:3] == [3, 4, 5]


def test_the_matrix_follows_deleted_and_renamed_stations():
    load_scenario(scenario(travel=MATRIX))
    Station.objects.filter(code="B").delete()
    Station.objects.update(code="Z")
    travel = take_snapshot().travel
    assert (travel.locations, travel.km) == (["D", "Z"], [[0, 4], [6, 0]])


def test_a_station_that_the_matrix_lacks_is_named():
    load_scenario(scenario(travel=MATRIX))
    StationFactory(code="new")
    with pytest.raises(DocumentError, match="The travel matrix lacks: new"):
        take_snapshot()


def test_the_number_of_queries_is_fixed(django_assert_max_num_queries):
    counts = set()
    for stations in (2, 40):
        load_scenario(demo_scenario(stations=stations), replace=True)
        with django_assert_max_num_queries(30) as queries:
            take_snapshot()
        counts.add(len(queries))
    assert len(counts) == 1


@pytest.mark.parametrize(
    ("fields", "breaks", "most_driving"),
    [
        ({"driver_rules": "eu"}, (45, 270, 360), 540),
        ({"driver_rules": "us"}, (30, 480, None), 660),
        ({"driver_rules": "eu", "max_driving_minutes": 600}, (45, 270, 360), 600),
    ],
)
def test_a_preset_gives_the_figures_that_a_type_lacks(fields, breaks, most_driving):
    load_scenario(scenario())
    VehicleType.objects.update(**fields)
    [truck] = take_snapshot().vehicle_types
    assert (tuple(dict(truck.breaks).values()), truck.max_driving_minutes) == (breaks, most_driving)
