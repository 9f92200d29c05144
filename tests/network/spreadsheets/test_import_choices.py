"""Headings with prefixes, values for every row, skipped rows and remembered mappings."""

from base64 import b64decode
from datetime import datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from hypothesis import given, settings
from hypothesis import strategies as st

from network.models import ColumnMapping, DailySales, Delivery, Station
from network.spreadsheets.kinds.places import Stations
from solver.engine import MAX_STATIONS
from tests.network.spreadsheets.files import TANKS, faults, load, preview, warnings
from tests.network.spreadsheets.formats.files import workbook

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("kind", "header", "fields"),
    [
        ("stations", "Petrol Station No,Petrol Station Name,Site Lat", ["code", "name", "lat"]),
        ("stations", "idImpianto,Tipo Impianto,Nome Impianto", ["code", "name"]),
        ("readings", "Cod. impianto,ID tank", ["station", "tank"]),
        ("stations", "pos_id,pos_name,pos_latitude", ["code", "name", "lat"]),
        ("stations", "code,Tank ID,Product Name,Depot Latitude", ["code"]),
        ("tanks", "Tank Location,Tank ID,Tank Type", ["station", "code", "product"]),
        ("tanks", "station,Tank Name,fuelGrade,TANKLEVEL", ["station", "product", "stock"]),
        ("readings", "tankId,gaugeTimestamp,currentFuelLevel", ["tank", "taken_at", "level"]),
        ("readings", "tank,Water Level,Ullage Volume,Delivery Volume,Tank Capacity", ["tank"]),
        ("deliveries", "Invoice Date,Invoice No,Invoice Total", ["delivered_at", "ticket"]),
    ],
)
def test_a_prefix_is_ignored_only_if_it_leaves_the_meaning(kind, header, fields):
    assert list(preview(kind, header).columns) == fields


def test_a_heading_without_a_prefix_comes_first():
    made = preview("deliveries", "tank,Invoice Date,Date,litres")
    assert made.columns["delivered_at"] == 'C "Date"'
    assert "It was not used" in str(made.warnings)


@pytest.mark.parametrize("code", ["40 215", "40,215", "40.215"])
def test_a_code_that_looks_like_a_formatted_number_gets_a_warning(code):
    assert "thousands mark" in warnings("stations", f"code;lat;lon\n{code};43;10")[0]


def test_sales_in_money_are_refused():
    assert "The heading says money" in faults("daily-sales", "tank,date,Sales (EUR)")[0]


def test_too_many_stations_are_refused_before_any_row_is_staged(monkeypatch):
    monkeypatch.delattr(Stations, "stage_rows")
    rows = "".join(f"\n{n},43,10" for n in range(MAX_STATIONS + 1))
    [fault] = faults("stations", "code,lat,lon" + rows, skip_bad_rows=True)
    assert f"would make {MAX_STATIONS + 1:,}" in fault


def test_a_value_is_set_in_every_row():
    load("tanks", TANKS)
    text = "date,litres\n2025-03-25,5\n2025-03-26,6"
    load("daily-sales", text, constants={"station": "007", "grade": "petrol"})
    assert [str(row.tank) for row in DailySales.objects.all()] == ["007 T2"] * 2
    load("stations", "code\n007\n008", constants={"window": "07:00-15:00"})
    assert set(Station.objects.values_list("window_end", flat=True)) == {"15:00"}


@pytest.mark.parametrize(
    ("constants", "message"),
    [
        ({"colour": "red"}, "is none of the fields"),
        ({"capacity": "big"}, '(--set FIELD=VALUE): "big" is not a number'),
        ({"station": "007"}, 'line 4, column A "station": This differs'),
    ],
)
def test_a_value_that_cannot_be_set_is_named_once(constants, message):
    [fault] = faults("tanks", TANKS, constants=constants, skip_bad_rows=True)
    assert message in fault


def test_a_value_does_not_settle_the_files_decimal_mark():
    text = "station;x;y;product;capacity\nA;1;1;diesel;20.000"
    assert "--decimal-mark" in faults("tanks", text, constants={"holding_cost": "0.25"})[0]


REGISTER = "id;name;lat;lon\nA;Hill;43,1;10,1\nB;Quay; east;43,2;10,2\nC;=Mill;?;-10,3\n"


def codes():
    return sorted(Station.objects.values_list("code", flat=True))


def test_skipped_rows_can_be_mended_and_imported():
    assert len(faults("stations", REGISTER)) == 2
    made = load("stations", REGISTER, skip_bad_rows=True)
    assert (codes(), [fault.line for fault in made.skipped]) == (["A"], [3, 4])
    assert made.summary.endswith("Rows skipped: 2.")
    assert "\r\nC;'=Mill;?;-10,3;\"line 4, column C" in made.skipped_csv
    again = load("stations", made.skipped_csv.replace(";?;", ";43,3;"), skip_bad_rows=True)
    assert (codes(), again.unused) == (["A", "C"], [])
    assert again.skipped_csv.count("The row has") == 1
    load("stations", again.skipped_csv.replace("Quay;east", "Quay"))
    assert list(Station.objects.order_by("code").values_list("name", "lat")) == [
        ("Hill", 43.1),
        ("Quay", 43.2),
        ("=Mill", 43.3),
    ]


def test_a_row_that_is_too_wide_stays_a_fault_if_a_spreadsheet_pads_the_header():
    text = "id;lat;lon;Why it was skipped;\nB;7;43,2;10,2;The row has 4 cells"
    assert "The row has 5 cells" in faults("stations", text)[0]


def test_a_workbooks_skipped_rows_keep_their_meaning():
    load("tanks", TANKS)
    rows = [[code, datetime.fromisoformat("2025-03-04"), 1.125] for code in ("008", "zzz")]
    made = load("deliveries", workbook(A=[["site", "date", "qty"], *rows]), skip_bad_rows=True)
    assert not preview("deliveries", made.skipped_csv.replace("zzz", "008")).change_count
    assert Delivery.objects.values_list("quantity", "time_unknown").get() == (1.125, True)


def test_rows_that_need_a_skipped_one_are_skipped_too():
    made = load("tanks", TANKS.replace("20000", "big"), skip_bad_rows=True)
    assert ([fault.line for fault in made.skipped], codes()) == ([2, 3], ["008"])
    load("tanks", made.skipped_csv.replace("big", "20000"))
    assert not preview("tanks", TANKS).change_count


def test_a_total_is_skipped_whole():
    load("tanks", TANKS)
    rows = "008,2025-03-25,1,5\n008,2025-03-25,2,x\n008,2025-03-26,1,7"
    made = load("daily-sales", f"station,date,hour,sold\n{rows}", skip_bad_rows=True)
    assert DailySales.objects.get().quantity == 7
    load("daily-sales", made.skipped_csv.replace(",x,", ",6,"))
    assert DailySales.objects.get(date="2025-03-25").quantity == 11


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("008,2025-03-25,5\n008,2025-03-26,1.500", "--decimal-mark"),
        ("008,2025-03-25,5\n008,03/04/2025,5", "--date-order"),
        ("zzz,2025-03-25,5", "Every row has a fault"),
    ],
)
def test_what_skipping_cannot_cure_stops_the_import(rows, message):
    load("tanks", TANKS)
    assert message in faults("daily-sales", f"station,date,sold\n{rows}", skip_bad_rows=True)[0]


@settings(derandomize=True, deadline=None, max_examples=20)
@given(st.lists(st.sampled_from(["43,10", "43", "x,10", "43,10,9", "95,10", ","]), max_size=6))
def test_each_row_is_either_imported_or_skipped(cells):
    rows = list(enumerate(["43,10", *cells], 2))
    text = "code,lat,lon" + "".join(f"\nS{line},{each}" for line, each in rows)
    made = preview("stations", text, skip_bad_rows=True)
    assert [change.line for change in made.changes()] == [n for n, c in rows if c == "43,10"]
    assert {fault.line for fault in made.skipped} == {n for n, c in rows if c != "43,10"}
    assert made.skipped_csv.count("\n") == 1 + made.skipped_count


ODD = "List of sites in the region,as of,March,this year\nKey,Up,Across\nA,43,10"
MAPPING = {"code": "A", "lat": "Up", "lon": "Across"}


def test_a_mapping_is_remembered_for_the_same_headings_in_any_order():
    load("stations", ODD, MAPPING)
    made = load("stations", "ACROSS,Key,Up\n11,B,44")
    assert "the columns are code=Key, lat=Up, lon=Across" in str(made.warnings)
    assert Station.objects.values_list("lat", "lon").get(code="B") == (44, 11)
    assert not faults("stations", ODD)
    assert faults("stations", "Key,Up,Across,More\nB,44,11,1")
    assert faults("depots", ODD)


def test_a_preview_remembers_nothing():
    assert not faults("stations", ODD, MAPPING)
    assert not ColumnMapping.objects.exists()


def test_a_remembered_mapping_can_be_changed_or_forgotten():
    text = "code,name,town,lat,lon\nA,Hill,Pisa,43,10"
    load("stations", text, {"name": "town"})
    assert preview("stations", text).columns["name"] == 'C "town"'
    assert preview("stations", text, {"code": "town"}).columns["name"] == 'B "name"'
    load("stations", text, forget_map=True)
    assert (warnings("stations", text), Station.objects.get().name) == ([], "Hill")


def test_the_command_writes_the_skipped_rows(command, tmp_path):
    (file := tmp_path / "in.csv").write_text(REGISTER)
    start = "import_data", "stations", file, "--set", "service_minutes=25,priority=2"
    output = command(*start, "--skip-bad-rows", "--skipped", skipped := tmp_path / "out.csv")
    assert output.endswith("Rows skipped: 2.\n")
    assert Station.objects.values_list("service_minutes", "priority").get() == (25, 2)
    assert [line[0] for line in skipped.read_text().splitlines()] == ["i", "B", "C"]
    with pytest.raises(CommandError, match="would overwrite"):
        command(*start, "--skip-bad-rows", "--skipped", file)


def form(**fields):
    file = SimpleUploadedFile("in.csv", REGISTER.encode())
    return {"file": file, "set": "service_minutes=25", "skip_bad_rows": True, **fields}


def test_the_api_answers_with_the_skipped_rows(api):
    answer = api.post("/api/v1/imports/stations/", form(), format="multipart").json()
    assert (answer["skipped_count"], answer["skipped_csv"].count("\n")) == (2, 3)
    assert answer["skipped"][0].startswith("line 3: ")
    assert Station.objects.get().service_minutes == 25


def test_the_admin_still_offers_the_skipped_rows_after_the_import(admin_client):
    url = "/admin/network/station/import/"
    page = admin_client.post(
        url, form(confirm=admin_client.post(url, form()).context["fingerprint"])
    )
    assert "Imported. Stations: 1 new" in page.text
    assert b64decode(page.text.split("base64,")[-1].split('"')[0]).count(b"\n") == 3
    assert Station.objects.get().service_minutes == 25
