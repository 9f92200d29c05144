"""What holds for every kind: matching columns, previews, and all or nothing."""

import pytest
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext

from network.models import Product, Station, Tank
from network.spreadsheets.columns import parse_mapping
from network.spreadsheets.formats.errors import SpreadsheetError
from network.spreadsheets.kinds import KINDS
from tests.factories import StationFactory, UserFactory
from tests.network.spreadsheets.files import TANKS, faults, load, preview, warnings

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    "header",
    [
        "Station ID,Site Name,LATITUDE,Lng",
        "site_code,NAME, Lat (deg) ,GPS lon",
        "code,Station,lat,lon",
    ],
)
def test_usual_headings_are_recognised(header):
    load("stations", f"{header},Manager\n007,North,43.7,10.4,Ann\n")
    assert list(Station.objects.values_list("code", "name", "lat", "lon")) == [
        ("007", "North", 43.7, 10.4)
    ]


def test_other_headings_are_mapped_by_name_or_letter():
    mapping = parse_mapping(["code=key,latitude=N, in degrees", "lon=D,name="])
    load("stations", "Extract of May\nKey|Name|N, in degrees|E\n007|North|43.7|10.4\n", mapping)
    assert list(Station.objects.values_list("code", "name", "lat", "lon")) == [
        ("007", "", 43.7, 10.4)
    ]


@pytest.mark.parametrize(
    ("header", "mapping", "message"),
    [
        (
            "key,lat,lon",
            {},
            '(--set FIELD=VALUE). The header has "key"',
        ),
        ("key,lat,lon", {"code": "kee"}, 'No column is called "kee"'),
        ("key,lat,lon", {"colour": "key"}, '"colour" is none of the fields code, name'),
        ("code,lat,LAT", {}, 'B "lat" and C "LAT" could each be lat'),
    ],
)
def test_a_header_that_leaves_doubt_is_refused(header, mapping, message):
    [fault] = faults("stations", f"{header}\nA,43.7,10.4\n", mapping)
    assert message in fault


def test_a_second_column_that_might_be_meant_gets_a_warning():
    [warning] = warnings("stations", "id,code,x,y\n1,A,0,0\n")
    assert 'column A "id": It was not used, since B "code" was taken' in warning


def test_a_heading_in_another_unit_is_refused_unless_it_is_mapped():
    text = TANKS.replace("capacity", "Capacity (m³)")
    assert "says m3, but the network's unit is L" in faults("tanks", text)[0]
    assert "says m3" in warnings("tanks", text, {"capacity": "G"})[0]


def test_every_bad_cell_is_listed_and_nothing_is_stored():
    text = TANKS.replace("15000,8000", "lots,-1").replace("43.3", "north") + "009,,1,2,,,1,1,1\n"
    made = preview("tanks", text)
    assert [(fault.line, fault.column) for fault in made.faults] == [
        *[(3, 'G "capacity"'), (3, 'H "stock"'), (4, 'C "lat"'), (5, 'E "tank"')]
    ]
    with pytest.raises(
        SpreadsheetError, match='line 3, column G "capacity": "lots" is not a number'
    ):
        made.apply()
    assert not Station.objects.exists()


def test_a_preview_only_reads():
    with CaptureQueriesContext(connection) as queries:
        made = preview("tanks", TANKS)
    assert made.change_count == 7
    assert {query["sql"].split()[0] for query in queries} <= {"SELECT", "SAVEPOINT", "RELEASE"}


def test_rows_are_added_and_changed_in_a_few_queries(django_assert_max_num_queries):
    rows = "".join(f"{number},,43.7,10.4,T1,diesel,9,9,9\n" for number in range(30))
    for text in (TANKS + rows, TANKS + rows.replace("9,9,9", "9,8,7")):
        made = preview("tanks", text)
        with django_assert_max_num_queries(22):
            made.apply()
    assert Tank.objects.filter(stock=8, demand=7).count() == 30


def test_a_row_that_is_deleted_meanwhile_does_not_come_back():
    load("tanks", TANKS)
    made = preview("tanks", TANKS.replace("8000", "8500"))
    Tank.objects.filter(code="T2").delete()
    with pytest.raises(SpreadsheetError, match="Try again"):
        made.apply()


def test_importing_twice_changes_nothing():
    load("tanks", TANKS)
    stamps = list(Tank.objects.values_list("updated_at"))
    assert load("tanks", TANKS).change_count == 0
    assert list(Tank.objects.values_list("updated_at")) == stamps


def test_a_change_shows_its_old_and_new_values():
    load("tanks", TANKS)
    changes = preview("tanks", TANKS.replace("8000", "8500")).changes()
    assert list(map(str, changes)) == ["line 3: change tank 007 T2: stock 8000 -> 8500"]


def test_an_edit_made_meanwhile_to_another_field_stays():
    load("tanks", TANKS)
    made = preview("tanks", TANKS.replace("8000", "8500"))
    Tank.objects.update(capacity=40000)
    made.apply()
    assert Tank.objects.filter(stock=8500, capacity=40000).exists()


def test_a_clash_while_writing_stores_nothing():
    made = preview("tanks", TANKS)
    StationFactory(code="008")
    with pytest.raises(SpreadsheetError, match="Try again"):
        made.apply()
    assert not Product.objects.exists()


def test_a_user_needs_the_permission_for_each_thing_that_changes():
    user = UserFactory(may=["add_tank", "add_station"])
    made = preview("tanks", TANKS, user=user)
    assert list(map(str, made.faults)) == ["You may not add products."]
    assert not list(made.changes())


def test_the_network_has_a_row_limit_of_its_own(monkeypatch):
    monkeypatch.setattr(KINDS["tanks"], "max_rows", 2)
    assert "more than 2 rows" in faults("tanks", TANKS)[0]


@pytest.mark.parametrize(
    ("kind", "text"),
    [("products", "code\nlpg"), ("readings", "tank,time,level\nT2,2025-03-25 06:00,1")],
)
def test_an_import_that_cannot_be_logged_stores_nothing(monkeypatch, kind, text):
    def fail(*arguments):
        raise OperationalError("database is locked")

    load("tanks", TANKS)
    monkeypatch.setattr("network.spreadsheets.importer.log", fail)
    with pytest.raises(SpreadsheetError, match="Try again"):
        load(kind, text)
    assert preview(kind, text).change_count == 1
