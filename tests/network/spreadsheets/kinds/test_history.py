from datetime import UTC, date, datetime

import pytest

from network.models import DailySales, Delivery, Reading
from network.spreadsheets.exporter import export_sheet
from network.spreadsheets.kinds.history import Deliveries
from tests.network.spreadsheets.files import TANKS, faults, load, preview, warnings
from tests.network.spreadsheets.formats.files import workbook

SIX = datetime(2025, 3, 25, 5, tzinfo=UTC)  # in Rome
HEADER = "station,tank,taken_at,level\n"


@pytest.fixture(autouse=True)
def network(db, settings):
    settings.TIME_ZONE = "Europe/Rome"
    load("tanks", TANKS)


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "007,T2,2025-03-25 06:00,1234.5",
        "Site;Grade;Date;Time;Volume (litres)\n007;PETROL;25.03.2025;6:00;1.234,5",
        "Tank,Time (UTC),Stock\nt2,2025-03-25 05:00,1234.5",
    ],
)
def test_a_reading_is_read_as_systems_export_it(text):
    load("readings", text)
    assert Reading.objects.values_list("tank__code", "taken_at", "level").get() == (
        "T2",
        SIX,
        1234.5,
    )


def test_the_option_gives_the_zone():
    load("deliveries", "station,date,litres\n008,2025-03-25 00:00,8000", time_zone="-05:00")
    assert Delivery.objects.values_list("delivered_at", "quantity").get() == (SIX, 8000)


def test_sales_have_a_date():
    load("daily-sales", "station,tank,day,sold\n007,T1,25 Mar 2025,0")
    assert DailySales.objects.values_list("date", "quantity").get() == (date(2025, 3, 25), 0)


def test_the_sheet_that_is_named_after_the_kind_is_read():
    header = ["station", "date", "sold"]
    sheets = {name: [header, ["008", "2025-03-25", len(name)]] for name in ("Old", "Daily sales")}
    load("daily-sales", workbook(**sheets))
    assert DailySales.objects.get().quantity == len("Daily sales")


def test_rows_update_by_tank_and_time():
    load("readings", HEADER + "007,T1,2025-03-25 06:00,10\n007,T2,2025-03-25 06:00,20")
    made = load(
        "readings",
        HEADER
        + "008,T1,2025-03-25 06:00,5\n007,T1,2025-03-25T05:00Z,11\n007,T2,2025-03-25 06:00,20",
    )
    assert made.summary == "Readings: 1 new, 1 changed, 1 unchanged."
    assert str(next(made.changes())).endswith("007 T1, 2025-03-25 06:00:00+01:00: level 10 -> 11")
    assert sorted(Reading.objects.values_list("level", flat=True)) == [5, 11, 20]


def test_queries_do_not_grow_with_the_rows(django_assert_max_num_queries):
    rows = "".join(f"007,T1,2025-03-25 {n // 60}:{n % 60:02},{n}\n" for n in range(500))
    with django_assert_max_num_queries(23):
        load("readings", HEADER + rows)
    assert Reading.objects.count() == 500


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("7,T1,,2025-03-25,1", 'A "station": There is no station "7". It is much like "007"'),
        ("North,T1,,2025-03-25,1", 'That is the name of "007"'),
        ("007,T9,,2025-03-25,1", 'B "tank": 007 has no tank "T9", only T1, T2'),
        ("007,,,2025-03-25,1", "could be 2 tanks. Give the tank"),
        (",T1,,2025-03-25,1", "could be 2 tanks. Give the station"),
        ("007,T1,petrol,2025-03-25,1", "007 T1 holds diesel"),
        ("007,T1,,03/04/2025,1", "--date-order"),
        ("007,T1,,2025-10-26 02:30,1", "--repeated-hour"),
        ("007,T1,,2025-03-25,", 'E "quantity": This must not be empty'),
        ("007,T1,,2025-03-25,0", "Must be more than 0"),
        ("008,T1,,2025-03-25,1\n008,T1,,2025-03-25,1", "same tank and time. Add them up"),
    ],
)
def test_a_bad_row_is_named(row, message):
    [fault] = faults("deliveries", f"station,tank,product,date,quantity\n{row}")
    assert message in fault


def test_a_repeated_reading_counts_once_unless_it_differs():
    row = "007,T1,2025-03-25 06:00,1\n"
    assert preview("readings", HEADER + row * 2).change_count == 1
    assert "Keep one" in faults("readings", HEADER + row + row.replace(",1", ",2"))[0]


@pytest.mark.parametrize(
    ("when", "message"),
    [
        ("2025-03-25", "count as 00:00"),
        ("2125-03-25 06:00", "future"),
        ("2025-10-26 02:30", "left out"),
    ],
)
def test_a_doubtful_time_gets_a_warning(when, message):
    [warning] = warnings("readings", f"{HEADER}007,T1,{when},1", repeated_hour="skip")
    assert message in warning


def test_dates_that_a_spreadsheet_may_have_swapped_get_a_warning():
    rows = [["station", "date", "sold"], ["008", date(2025, 12, 3), 1], ["008", "13/03/2025", 1]]
    assert "swapped their day and month" in warnings("daily-sales", workbook(Sales=rows))[0]


MIDNIGHT = datetime(2025, 3, 24, 23, tzinfo=UTC)  # as 25 March begins in Rome


def delivery_times():
    return list(
        Delivery.objects.order_by("delivered_at").values_list("delivered_at", "time_unknown")
    )


@pytest.mark.parametrize(
    ("headings", "cells", "is_unknown"),
    [
        ("date", ["25/03/2025"], True),
        ("date", [date(2025, 3, 25)], True),
        ("date,time", ["2025-03-25", ""], True),
        ("date,time_unknown", ["2025-03-25 00:00", "yes"], True),
        ("date", ["2025-03-25 00:00"], False),
        ("date,time", [date(2025, 3, 25), "00:00"], False),
        ("date,time_unknown", [date(2025, 3, 25), "no"], False),
    ],
)
def test_a_ticket_has_a_time_only_if_the_file_gives_one(headings, cells, is_unknown):
    rows = [["station", *headings.split(","), "quantity"], ["008", *cells, 6000]]
    assert not load("deliveries", workbook(Deliveries=rows)).warnings
    assert delivery_times() == [(MIDNIGHT, is_unknown)]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_unknown_times_and_true_midnights_survive_an_export(file_format):
    load("deliveries", "station,date,quantity\n008,2025-03-25,1\n008,2025-03-26 00:00,2")
    before, file = delivery_times(), export_sheet(Deliveries(), file_format)
    assert [is_unknown for _, is_unknown in before] == [True, False]
    assert preview("deliveries", file).change_count == 0
    Delivery.objects.all().delete()
    load("deliveries", file)
    assert delivery_times() == before


def test_importing_again_mends_a_ticket_that_was_stored_as_midnight():
    load("deliveries", "station,date,quantity\n008,2025-03-25 00:00,6000")
    [change] = load("deliveries", "station,date,quantity\n008,2025-03-25,6000").changes()
    assert str(change).endswith("008 T1, 2025-03-25: time_unknown no -> yes")
    assert delivery_times() == [(MIDNIGHT, True)]


def test_a_time_that_is_said_to_be_unknown_is_refused():
    text = "station,date,quantity,time_unknown\n008,2025-03-25 14:00,1,yes"
    assert "has a time of day" in faults("deliveries", text)[0]


def test_tickets_that_are_all_at_midnight_get_a_warning():
    text = "station,date,quantity\n008,2025-03-25 00:00:00,1\n008,2025-03-27 00:00:00,1"
    assert "Every time is 00:00" in warnings("deliveries", text)[0]


@pytest.mark.parametrize(("kind", "model"), [("readings", Reading), ("deliveries", Delivery)])
def test_a_date_whose_midnight_the_clocks_skip_is_read(settings, kind, model):
    settings.TIME_ZONE = "America/Santiago"
    load(kind, "station,date,quantity\n008,2025-09-07,1")
    assert getattr(model.objects.get(), model.time_field) == datetime(2025, 9, 7, 4, tzinfo=UTC)


def test_a_reading_without_a_time_is_named_among_others_but_a_workbooks_midnight_is_not():
    text = f"{HEADER}007,T1,2025-03-24 06:00,1\n007,T1,2025-03-25,1"
    assert "(rows: 1)" in warnings("readings", text)[0]
    rows = [["008", datetime.fromisoformat(f"2025-03-25 {hour}:00"), 1] for hour in ("00", "06")]
    assert not warnings("readings", workbook(Readings=[["station", "date", "level"], *rows]))
