import pytest

from network.models import Station, Tank
from tests.network.spreadsheets.files import TANKS, faults, load, warnings
from tests.network.spreadsheets.formats.files import workbook

pytestmark = pytest.mark.django_db

HEADER = "station;lat;lon;product;capacity;stock;demand\n"


def tanks():
    return list(Tank.objects.values_list("station__code", "code", "product__code", "capacity"))


def test_tanks_bring_their_stations_and_products():
    assert load("tanks", TANKS).summary.startswith(
        "Products: 2 new, 0 changed, 0 unchanged. Stations: 2 new"
    )
    assert tanks() == [
        ("007", "T1", "diesel", 20000),
        ("007", "T2", "petrol", 15000),
        ("008", "T1", "diesel", 30000),
    ]
    assert Station.objects.values_list("name", "lat").first() == ("North", 43.7)


def test_a_workbook_gives_what_its_csv_file_gave():
    load("tanks", TANKS)
    rows = [line.split(",") for line in TANKS.splitlines()]
    typed = [[*row[:6], *map(int, row[6:])] for row in rows[1:]]
    assert load("tanks", workbook(Tanks=[rows[0], *typed])).change_count == 0


def test_empty_cells_leave_a_stored_station_alone():
    load("tanks", TANKS)
    assert load("tanks", TANKS.replace("North,43.7,10.4", ",,")).change_count == 0


def test_rows_of_one_station_must_agree():
    [fault] = faults("tanks", TANKS.replace("007,,,", "007,Nord,,"))
    assert fault.startswith('line 3, column B "name": This is "Nord", but line 2 gives "North"')


def test_without_a_column_for_the_tank_its_product_names_it():
    load("tanks", TANKS)
    load("tanks", "station,grade,capacity,stock,demand\n008,Diesel,31000,,\n008,lpg,900,0,10")
    assert tanks()[2:] == [("008", "T1", "diesel", 31000), ("008", "lpg", "lpg", 900)]


def test_two_equal_rows_are_not_taken_for_one_tank():
    [fault] = faults("tanks", HEADER + "A;43;10;diesel;9;9;9\n" * 2)
    assert 'Line 2 has the tank "A diesel" too' in fault


def test_a_column_that_new_tanks_need_is_asked_for_once():
    [fault] = faults("tanks", TANKS.replace("capacity", "throughput"))
    assert "A new tank needs capacity. Add that column" in fault


def test_a_new_stock_overrides_the_readings_as_in_the_admin():
    load("tanks", TANKS)
    load("tanks", "station,tank,stock\n007,t1,500")
    assert Tank.objects.get(stock=500).stock_overrides_readings


def test_a_stock_above_the_capacity_gets_a_warning():
    assert "above the capacity" in warnings("tanks", TANKS.replace("9000", "90000"))[0]


def test_sales_may_have_a_column_for_each_weekday():
    days = "Sun;Mon;Tue;Wed;Thu;Fri;Sat"
    load("tanks", HEADER.replace("demand", days) + "A;43;10;diesel;9;9;7;1;2;3;4;5;6,5")
    assert Tank.objects.get().demand == [1, 2, 3, 4, 5, 6.5, 7]


@pytest.mark.parametrize(
    ("row", "capacity"),
    [
        ("A;43;10;diesel;20.000;1,5;1", 20000),
        ("A;43;10;diesel;20.000;1.5;1.5", 20),
        ("A;43,71;10,4;diesel;20.000;1;1", 20000),
        ("A;43.71;10.4;diesel;20,000;1;1", 20000),
    ],
)
def test_other_columns_settle_the_decimal_mark(row, capacity):
    load("tanks", HEADER + row)
    assert Tank.objects.get().capacity == capacity


def test_points_in_positions_do_not_make_twenty_of_twenty_thousand():
    text = HEADER + "A;43.71;10.4;diesel;20.000;1;1"
    assert "--decimal-mark" in faults("tanks", text)[0]
    load("tanks", text, decimal_mark="comma")
    assert Tank.objects.values_list("capacity", "station__lat").get() == (20000, 43.71)


THOUSANDS = HEADER + "A;45,10;9,10;petrol;30.000;11.200;3.900\nA;;;diesel;30.000;9.400;950.5"


@pytest.mark.parametrize("positions", ["45,10;9,10", "45.10;9.10", "45;9"])
@pytest.mark.parametrize("marks", [".,", ",."])
def test_one_odd_cell_does_not_divide_the_quantities_by_a_thousand(positions, marks):
    text = THOUSANDS.replace("45,10;9,10", positions).translate(str.maketrans(".,", marks))
    first = faults("tanks", text)[0]
    assert f'"950{marks[0]}5"' in first
    assert "--decimal-mark" in first


def test_with_the_mark_given_only_the_odd_cell_is_refused():
    [fault] = faults("tanks", THOUSANDS, decimal_mark="comma")
    assert '"950.5" does not fit the decimal comma' in fault


@pytest.mark.parametrize(("cell", "demand"), [("950,5", 950.5), ("950", 950)])
def test_with_the_odd_cell_mended_the_positions_settle_the_mark(cell, demand):
    load("tanks", THOUSANDS.replace("950.5", cell))
    figures = Tank.objects.values_list("capacity", "stock", "demand")
    assert set(figures) == {(30000, 11200, 3900), (30000, 9400, demand)}


def test_one_odd_row_of_positions_settles_nothing():
    rows = "A;45,10;9,10;petrol;30.000;1;1\nB;45.20;9.20;petrol;30.000;1;1"
    assert "--decimal-mark" in faults("tanks", HEADER + rows)[0]


def test_a_product_that_is_nearly_another_gets_a_warning():
    [warning] = warnings("tanks", TANKS.replace("petrol", "Diesel."))
    assert '"Diesel." is added as new. It is much like "diesel"' in warning
