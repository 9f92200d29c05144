import pytest

from network.models import Depot, Station
from tests.factories import DepotFactory, StationFactory, VehicleTypeFactory
from tests.network.spreadsheets.files import faults, load, warnings

pytestmark = pytest.mark.django_db

TUSCANY = "code,lat,lon\nA,43.7,10.4\nB,43.8,10.5\nC,43.5,10.3\nD,43.3,10.6\n"


@pytest.mark.parametrize(
    ("column", "cell", "field", "value"),
    [
        ("Window", "6:00 - 7:30 pm", "window_end", "19:30"),
        ("Street address", '"1 Quay Road\nPisa"', "address", "1 Quay Road Pisa"),
        ("Closed on", "Sat-Sun, 25/12/2027", "closed_on", ["sat", "sun", "2027-12-25"]),
        ("Closed on", "Sundays and Jan 6, 2027", "closed_on", ["sun", "2027-01-06"]),
        (
            "Closed on",
            "sat sun 2027-01-06,2027-01-07",
            "closed_on",
            ["sat", "sun", "2027-01-06", "2027-01-07"],
        ),
        ("Trailer access", "No", "trailer_access", False),
        ("Service time (min)", "12,5", "service_minutes", 12.5),
        ("Max visits", "2.0", "max_visits_per_day", 2),
    ],
)
def test_a_value_is_read_as_people_write_it(column, cell, field, value):
    load("stations", f"code;x;y;{column}\nA;0;0;{cell}\n")
    assert getattr(Station.objects.get(), field) == value


@pytest.mark.parametrize(
    "text",
    [
        "code;lat;lon\nA;43,125;-10,250",
        "code;lat;lon\nA;43°07'30\"N;10.25 W",
        "code;GPS\nA;43.125, -10.25",
        "code;GPS\nA;(43.125,-10.25)",
        "code;GPS\nA;43,125 -10,25",
    ],
)
def test_a_position_is_read_as_people_write_it(text):
    load("stations", text)
    assert Station.objects.values_list("lat", "lon").get() == (43.125, -10.25)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("code,name\nA,a", 'column A "code": Station "A": It needs a position'),
        ("code,x,y\nD,0,0", "A depot has this code"),
        ("code,x,y\nA,0,", 'column C "y": Is needed together with x'),
        ("code,lat,lon\nA,151.2,-33.9", "Are latitude and longitude swapped?"),
        ("code,lat,lon\nA,43.7,10.4", "The other places have x and y"),
        ("code,x,y,window\nA,0,0,22:00-06:00", 'column D "window": Ends before it starts'),
        ("code,x,y,window\nA,0,0,mornings", "is not like 06:00-19:00"),
        ("code,x,y,max_visits_per_day\nA,0,0,1.5", "is not a whole number"),
        ("code,x,y,vehicle_types\nA,0,0,artic", 'There is no vehicle type "artic"'),
        ("code,x,y\n1.23E+11,0,0", "has rounded this code"),
        (f"code,x,y\n{'A' * 65},0,0", "at most 64 characters"),
        ("code,x,y\nA,0,0\na,0,1", 'line 3, column C "y": This is "1", but line 2 gives "0"'),
    ],
)
def test_the_rules_of_the_admin_hold(text, message):
    DepotFactory(code="D")
    [fault] = faults("stations", text)
    assert message in fault


def test_a_constraint_holds_too():
    [fault] = faults("stations", "code,x,y,lat,lon\nA,0,0,43,10")[:1]
    assert "A position is latitude and longitude, or else x and y" in fault


def test_one_file_cannot_bring_both_kinds_of_position():
    [fault] = faults("stations", "code,x,y,lat,lon\nA,,,43,10\nB,1,1,,\nC,,,43,11")
    assert fault.startswith('line 3, column B "x": All places need the same kind')


def test_an_update_changes_only_the_columns_given():
    StationFactory(code="A", name="North", service_minutes=20, closed_on=["sun"])
    load("stations", "code,name,service_minutes\n a ,,\n")
    values = Station.objects.values_list("code", "name", "service_minutes", "closed_on", "x").get()
    assert values == ("A", "", 20, ["sun"], 30)


def test_degrees_take_the_place_of_x_and_y():
    StationFactory(code="A")
    load("stations", "code,lat,lon\nA,43,10")
    assert Station.objects.values_list("x", "lat").get() == (None, 43)


def test_a_code_that_may_have_lost_its_zeros_gets_a_warning():
    StationFactory(code="007")
    assert 'It is much like "007"' in warnings("stations", "code,x,y\n7,0,0")[0]


def test_a_depot_adds_the_products_that_it_names():
    load("depots", "code,x,y,products\nA,0,0,diesel; petrol\nB,0,0,DIESEL\nC,0,0,\n")
    loads = [
        (d.loads_all_products, [p.code for p in d.products.all()]) for d in Depot.objects.all()
    ]
    assert loads == [(False, ["diesel", "petrol"]), (False, ["diesel"]), (True, [])]


def test_a_station_admits_the_types_that_it_names():
    kind = VehicleTypeFactory(code="rigid")
    load("stations", "code,x,y,vehicle_types\nA,0,0,Rigid")
    assert Station.objects.filter(admits_all_vehicle_types=False, vehicle_types=kind).exists()


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("E,10.4,43.6", "Latitude and longitude look swapped (10.4, 43.6)"),
        ("E,48.9,2.3", "This position is far from the other places"),
        ("E,0,0", "This position is in the ocean"),
    ],
)
def test_an_unlikely_position_gets_a_warning(row, message):
    [warning] = warnings("stations", TUSCANY + row)
    assert warning.startswith(f'line 6, column B "lat": {message}')


def test_a_whole_file_is_held_against_the_stored_places():
    load("depots", "code,lat,lon\nLIV,43.6,10.3")
    [warning] = warnings("stations", TUSCANY.replace("lat,lon", "lon,lat"))
    assert "look swapped in this file" in warning


def test_a_second_region_is_not_far():
    sicily = "".join(f"S{number},37.5,15.{number}\n" for number in range(4))
    assert warnings("stations", TUSCANY + "E,43.6,10.4\n" + sicily) == []


def test_degrees_under_x_and_y_get_a_warning():
    assert "look like degrees" in warnings("stations", "code,X,Y\nA,10.40171,43.71553")[0]


def test_a_new_list_takes_the_place_of_the_old():
    load("depots", "code,x,y,products\nA,0,0,diesel; petrol")
    load("depots", "code,products\nA,lpg; petrol")
    assert [product.code for product in Depot.objects.get().products.all()] == ["petrol", "lpg"]
