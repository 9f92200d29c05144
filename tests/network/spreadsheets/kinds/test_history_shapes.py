"""History in the shapes in which gauges, tills and invoices export it."""

import pytest

from network.models import DailySales, Delivery, Reading, Tank
from network.spreadsheets.exporter import export_sheet
from network.spreadsheets.kinds.history import Deliveries
from tests.network.spreadsheets.files import TANKS, faults, load, preview, warnings

TWINS = "009,,43.1,10.1,K 1,diesel,30000,9000,2400\n009,,,,K 2,diesel,10000,4000,2400\n"


@pytest.fixture(autouse=True)
def network(db):
    load("tanks", TANKS + TWINS)


def stored(model):
    return sorted((str(row.tank), getattr(row, row.figure_field)) for row in model.objects.all())


def load_twice(kind, text, **options):
    made = load(kind, text, **options)
    again = preview(kind, text, **options)
    assert (again.faults, again.change_count) == ([], 0)
    return " ".join(map(str, made.warnings))


@pytest.mark.parametrize("gap", ["", "NaN", "n/a", "NULL", "-", "#N/A"])
@pytest.mark.parametrize(("kind", "model"), [("readings", Reading), ("daily-sales", DailySales)])
def test_a_gap_is_left_out_with_a_warning(kind, model, gap):
    text = f"station,date,quantity\n008,2025-03-24 06:00,50\n008,2025-03-25 06:00,{gap}"
    assert "line 3, column C" in load_twice(kind, text)
    assert stored(model) == [("008 T1", 50)]


def test_a_ticket_must_have_a_quantity():
    assert "must not be empty" in faults("deliveries", "station,date,litres\n008,2025-03-25,n/a")[0]


@pytest.mark.parametrize("code", ["K1", "k-1", "K_1", "K  1"])
def test_a_code_is_found_whatever_parts_its_letters_from_its_figures(code):
    load("readings", f"tank,time,level\n{code},2025-03-25 06:00,5")
    assert stored(Reading) == [("009 K 1", 5)]


def test_a_code_that_was_taken_for_a_number_is_found():
    load("tanks", "station,tank,product,capacity\n008,3,petrol,900\n008,1-12,petrol,900")
    load("daily-sales", "station,tank,date,sold\n008,3.0,2025-03-25,5")
    assert stored(DailySales) == [("008 3", 5)]
    for other in ("3.1", "11-2", "112"):
        assert faults("daily-sales", f"station,tank,date,sold\n008,{other},2025-03-25,5")


@pytest.mark.parametrize("cell", ["8200 L", "8200l", "8 200 litres", "8.200,0 Ltr."])
def test_the_networks_unit_may_follow_a_figure(cell):
    load("readings", f"station;time;level\n008;2025-03-25 06:00;{cell}")
    assert stored(Reading) == [("008 T1", 8200)]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("82 gal", "is not in L"),
        ("8 m³", "is not in L"),
        ("820 mm", "is not a number"),
        ("82%", "is not a number"),
        ("8.200 L", "--decimal-mark"),
    ],
)
def test_no_other_unit_may(cell, message):
    assert message in faults("readings", f"station;time;level\n008;2025-03-25 06:00;{cell}")[0]


@pytest.mark.parametrize(
    "headings", ["diesel,petrol", "Diesel (L),PETROL (L)", "dieselSales,sold petrol", "T1,Tank T2"]
)
def test_each_product_or_tank_may_have_a_column(headings):
    rows = "007,2025-03-25,10,20\n008,2025-03-25,30,\n008,2025-03-26,0,0"
    assert not load_twice("daily-sales", f"station,date,{headings}\n{rows}")
    assert stored(DailySales) == [("007 T1", 10), ("007 T2", 20), ("008 T1", 0), ("008 T1", 30)]


def test_a_column_of_an_unknown_product_is_named_and_can_be_mapped():
    text = "station,date,diesel,Super\n007,2025-03-25,10,20"
    assert 'D "Super" is none of the network' in warnings("daily-sales", text)[0]
    load("daily-sales", text, {"petrol": "Super"})
    assert stored(DailySales) == [("007 T1", 10), ("007 T2", 20)]


def test_a_gap_in_the_column_of_a_product_that_the_station_has_gets_a_warning():
    text = "station,date,diesel,petrol\n008,2025-03-25,10,\n007,2025-03-25,10,NaN"
    assert warnings("daily-sales", text)[0].startswith("line 3: A missing quantity")


def test_a_row_of_codes_is_not_taken_for_the_header():
    assert preview("readings", "Vessel,Stuff,When,Depth\nT1,diesel,1,1").header[0] == 'A "Vessel"'


@pytest.mark.parametrize("label", ["", "Total", "Day total"])
def test_subtotals_do_not_count_twice(label):
    cells = ["25,1,5", "25,2,5", "25,3,10", f"25,{label},20", "26,1,7", f"26,{label},7", "27,1,3"]
    text = "station,date,hour,sold" + "".join(f"\n008,2025-03-{each}" for each in cells)
    assert "the total of others, and was left out (rows: 2)" in load_twice("daily-sales", text)
    assert stored(DailySales) == [("008 T1", 3), ("008 T1", 7), ("008 T1", 20)]


def test_a_figure_for_a_product_that_the_station_lacks_is_a_fault():
    [fault] = faults("daily-sales", "station,date,diesel,petrol\n008,2025-03-25,10,20")
    assert 'column D "petrol": No such tank' in fault


@pytest.mark.parametrize(
    "text",
    [
        "station,date,hour,sold\n008,2025-03-25,9,70\n008,2025-03-25,10,70",
        "station,date,pump,sold\n008,2025-03-25,1,40\n008,2025-03-25,2,100",
        "station,timestamp,sold\n008,2025-03-25 00:00,70\n008,2025-03-25 01:00,70",
        "station,date,hour,diesel\n008,2025-03-25,9,0.1\n008,2025-03-25,10,139.9",
    ],
)
def test_sales_by_hour_or_pump_are_added_up(text):
    assert "were added up (rows: 2, totals: 1)" in load_twice("daily-sales", text)
    assert stored(DailySales) == [("008 T1", 140)]


@pytest.mark.parametrize(
    "text",
    [
        "station,date,sold\n008,2025-03-25,70\n008,2025-03-25,75",
        "station,date,hour,sold\n008,2025-03-25,9,70\n008,2025-03-25,9,70",
    ],
)
def test_sales_that_nothing_tells_apart_are_not(text):
    assert "line 3: Line 2 is about the same tank" in faults("daily-sales", text)[0]


@pytest.mark.parametrize(
    ("heading", "cells", "quantities"),
    [
        ("Ticket No", ("71,500", "72,500"), [500, 500]),
        ("Invoice ID", ("71,500", "71,300"), [800]),
        ("Compartment", ("1,500", "2,500"), [1000]),
        ("Note", (",500", ",300"), [800]),
    ],
)
def test_a_date_may_have_several_tickets(heading, cells, quantities):
    rows = "".join(f"008,2025-03-25,{each}\n" for each in cells)
    load_twice("deliveries", f"station,date,{heading},quantity\n{rows}")
    assert stored(Delivery) == [("008 T1", quantity) for quantity in quantities]


def test_tickets_that_were_stored_without_their_numbers_do_not_count_twice():
    plain = "station,date,quantity\n008,2025-03-25,800"
    load("deliveries", plain)
    numbered = "station,date,ticket,quantity\n008,2025-03-25,a,500\n008,2025-03-25,b,300"
    assert load("deliveries", numbered).summary == "Deliveries: 1 new, 1 changed, 0 unchanged."
    assert not load("deliveries", plain).change_count
    assert stored(Delivery) == [("008 T1", 300), ("008 T1", 500)]


def test_a_ticket_without_a_number_stays_beside_a_new_one_in_the_same_file():
    text = "station,date,ticket,quantity\n008,2025-03-25,,800"
    load("deliveries", text)
    load_twice("deliveries", f"{text}\n008,2025-03-25,b,300")
    assert stored(Delivery) == [("008 T1", 300), ("008 T1", 800)]


def test_a_ticket_that_is_stored_with_another_date_gets_a_warning():
    text = "station,date,ticket,quantity\n008,2025-03-25,71,800"
    load("deliveries", text)
    assert "also stored for 2025-03-25" in warnings("deliveries", text.replace("-25", "-26"))[0]


TICKET = "station,product,date,ticket,quantity\n009,diesel,2025-03-25,71,8000"


@pytest.mark.parametrize("shared", [TICKET, TICKET.replace(",71,", ",,")])
def test_a_shared_ticket_that_is_then_given_to_one_tank_gets_a_warning(shared):
    load("deliveries", shared)
    own = "station,tank,date,ticket,quantity\n009,K 1,2025-03-25,71,8000"
    [warning] = warnings("deliveries", own)
    assert "009 K 2 keeps a share of 2,000" in warning
    assert not warnings("deliveries", f"{own}\n009,K 2,2025-03-25,71,500")


def test_twin_tanks_share_a_ticket_by_their_capacities():
    assert "is shared" in load_twice("deliveries", TICKET)
    assert stored(Delivery) == [("009 K 1", 6000), ("009 K 2", 2000)]
    file = export_sheet(Deliveries(), "csv")
    Delivery.objects.all().delete()
    load("deliveries", file)
    assert list(Delivery.objects.values_list("ticket", "shared")) == [("71", True)] * 2


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("closing", "shares"),
    [("3600,6600", [("009 K 1", 3000), ("009 K 2", 5000)]), ("600,9600", [("009 K 2", 8000)])],
)
def test_or_by_their_readings_whichever_file_comes_first(order, closing, shares):
    levels = enumerate(["5400,6400", "3000,4000", closing], 24)
    readings = "station,date,K1,K2" + "".join(f"\n009,2025-03-{day},{both}" for day, both in levels)
    for kind, text in [("readings", readings), ("deliveries", TICKET)][::order]:
        load(kind, text)
    assert stored(Delivery) == shares
    assert (
        preview("deliveries", TICKET).summary
        == f"Deliveries: 0 new, 0 changed, {len(shares)} unchanged."
    )


def test_a_tanks_own_ticket_in_the_same_file_is_taken_off_its_rise():
    load("readings", "station,date,K1,K2\n009,2025-03-25,3000,4000\n009,2025-03-26,9600,6600")
    own = "009,diesel,2025-03-25,72,6000,K1"
    load_twice("deliveries", TICKET.replace("quantity", "quantity,tank") + f",\n{own}")
    assert stored(Delivery) == [("009 K 1", 3000), ("009 K 1", 6000), ("009 K 2", 5000)]


def test_a_twin_that_is_out_of_use_gets_no_share():
    Tank.objects.filter(code="K 2").update(in_use=False)
    assert not load_twice("deliveries", TICKET)
    assert stored(Delivery) == [("009 K 1", 8000)]


def test_twin_tanks_share_sales_but_no_reading():
    text = "station,date,diesel\n009,2025-03-25,4000"
    assert "shared by their capacities" in load_twice("daily-sales", text)
    assert stored(DailySales) == [("009 K 1", 3000), ("009 K 2", 1000)]
    assert "could be 2 tanks" in faults("readings", text)[0]
