import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from network.models import Depot, Station, TravelMatrix
from network.spreadsheets.formats import limits
from network.spreadsheets.formats.errors import SpreadsheetError
from network.spreadsheets.matrix_import import upload_matrix
from planning.scenarios.snapshot import take_snapshot
from tests.factories import DepotFactory, ProductFactory, StationFactory
from tests.network.spreadsheets.formats.files import workbook

SQUARE = ",B,D,A\nA,6.5,4,0\nB,0,9,7\nD,8,0,3\n"
PAIRS = "from,to,km\nD,A,3\nD,B,8\nA,D,4\nA,B,6.5\nB,D,9\nB,A,7\n"
KM = [[0, 3, 8], [4, 0, 6.5], [9, 7, 0]]


@pytest.fixture(autouse=True)
def places(db):
    ProductFactory()
    DepotFactory(code="D", x=0, y=0)
    StationFactory(code="A", x=3, y=0)
    StationFactory(code="B", x=3, y=6)


def upload(*texts, **options):
    files = (io.BytesIO(text.encode() if isinstance(text, str) else text) for text in texts)
    return upload_matrix(*files, **options).warnings


def travel():
    return take_snapshot().travel


@pytest.mark.parametrize(
    "text",
    [
        SQUARE,
        PAIRS,
        "Distances 2027\n\nfrom/to; b ;d;a\nA;6,5;4;\nB;-;9;7\nD;8;;3\n",
        "from" + SQUARE,
        PAIRS.replace("from,to,km", "Origin,Destination,Distance (km)").encode("utf-16"),
        PAIRS + "D,D,0\nD,A,3\n",
        workbook(S=[["km", *"DAB"], *([c, *row] for c, row in zip("DAB", KM, strict=True))]),
    ],
    ids=["square", "pairs", "untidy", "corner", "other words", "repeats", "xlsx"],
)
def test_each_form_gives_the_same_matrix(text):
    assert upload(text) == []
    assert (travel().locations, travel().km, travel().minutes) == (["D", "A", "B"], KM, None)


def test_codes_may_be_numbers():
    Depot.objects.update(code="1")
    Station.objects.filter(code="A").update(code="2")
    Station.objects.filter(code="B").update(code="3")
    upload(workbook(S=[[None, 1, 2, 3], *([n, *row] for n, row in enumerate(KM, 1))]))
    assert travel().km == KM


@pytest.mark.parametrize(
    "texts",
    [
        ["from,to,km,minutes\nD,A,3,5\nD,B,8,12\nA,B,7,10"],
        [SQUARE, ",D,A,B\nD,0,5,12\nA,5,0,10\nB,12,10,0"],
    ],
)
def test_minutes_come_in_a_column_or_in_a_second_file(texts):
    upload(*texts)
    assert travel().minutes == [[0, 5, 12], [5, 0, 10], [12, 10, 0]]


def test_a_pair_given_one_way_holds_both_ways_with_a_warning():
    warnings = upload(PAIRS.replace("A,D,4\n", ""))
    assert travel().km[1][0] == 3
    assert warnings == ["Pairs with km in one direction, taken for both: 1."]


def test_a_dash_is_no_road():
    upload(PAIRS.replace("6.5", "-"))
    assert travel().km[1] == [4, 0, None]


def test_a_station_that_is_cut_off_gets_a_warning():
    assert upload(PAIRS.replace("9", "-")) == ["No road leads from a depot and back for: B."]


def test_codes_of_no_place_are_left_out_with_a_warning():
    [warning] = upload(PAIRS + "D,closed,5\n")
    assert 'No depot or station has the codes "closed"' in warning


def test_an_ambiguous_number_is_settled_by_the_option():
    text = "from;to;km\nD;A;3,500\nD;B;8\nA;B;7"
    with pytest.raises(SpreadsheetError, match="--decimal-mark"):
        upload(text)
    upload(text, decimal_mark="comma")
    assert travel().km[0][1] == 3.5


@pytest.mark.parametrize("odd", ["7.5", "7,5"])
def test_one_odd_figure_and_its_mirror_do_not_settle_a_square(odd):
    with pytest.raises(SpreadsheetError, match=f'"{odd}" is not enough.*--decimal-mark'):
        upload(f";D;A;B\nD;0;3.125;8.125\nA;3.125;0;{odd}\nB;8.125;{odd};0")


def test_a_square_with_three_decimals_throughout_is_settled_by_its_diagonal():
    upload(",D,A,B\nD,0.000,3.500,8.000\nA,3.500,0.000,7.000\nB,8.000,7.000,0.000")
    assert travel().km[0] == [0, 3.5, 8]


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ([SQUARE.replace("9", "far")], 'line 3, column C "D": "far" is not a number'),
        ([PAIRS.replace("9", "-9")], 'line 6, column C "km": Must be from 0 to'),
        ([PAIRS + "D,A,5"], "line 8.*D to A was given before"),
        ([PAIRS + ",A,5"], "line 8.*A code is needed"),
        ([PAIRS + "D,A,3,5"], "line 8: The row has 4 cells"),
        ([",D,A,B,A\nD,0,3,8,3"], 'line 1, column E "A": Another column has this code'),
        (["from,to,km,distance\nD,A,3,3"], 'Another column is also "km"'),
        ([PAIRS.replace("B", "8")], 'There are no km for B.\nNo depot .* codes "8"'),
        (["from,to,km\nD,A,3\nD,B,8"], "There are no km for A to B"),
        (["from,to,miles\nD,A,3"], 'A column "km" is needed'),
        (["code,name\nx,y"], "The header has neither"),
        ([PAIRS.replace("9", "0")], "zero or far below the straight line for B to D"),
        (["from,to,km\nD,A,3000\nD,B,8000\nA,B,7000"], "seem to be in metres"),
        (["from,to,km,minutes\nD,A,3,0\nD,B,8,9\nA,B,7,9"], "minutes are zero for D to A"),
        (["from,to,km,time\nD,A,3,180\nD,B,8,480\nA,B,7,420"], "mean 1.0 km/h"),
        ([SQUARE, SQUARE.replace("9", "x")], "In the file of minutes, line 3"),
        (["from,to,km\n" + "D,A,x\n" * 500], "line 101.*\nThe rest was not read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_and_the_old_matrix_stays(texts, cause):
    upload(SQUARE)
    with pytest.raises(SpreadsheetError, match=cause):
        upload(*texts)
    assert travel().km == KM


def test_a_row_of_zeros_is_refused_even_without_positions():
    Station.objects.update(x=None, y=None)
    with pytest.raises(SpreadsheetError, match="for A to D, A to B"):
        upload(SQUARE.replace("6.5,4", "0,0"))


def test_the_places_come_first():
    Station.objects.all().delete()
    with pytest.raises(SpreadsheetError, match="Add the depots and stations first"):
        upload(SQUARE)
    assert not TravelMatrix.objects.exists()


def test_a_new_station_joins_with_the_next_matrix(api):
    upload(SQUARE)
    assert api.post("/api/v1/stations/", {"code": "C"}).status_code == 201
    upload(PAIRS + "C,D,1\nC,A,2\nC,B,3")
    assert travel().km[3] == [1, 2, 3, 0]


@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.permutations(range(3)), st.permutations(range(3)))
def test_the_order_of_rows_and_columns_does_not_matter(rows, columns):
    lines = [["", *("DAB"[j] for j in columns)]]
    lines += [["DAB"[i], *(str(KM[i][j]) for j in columns)] for i in rows]
    upload("\n".join(map(",".join, lines)))
    assert travel().km == KM


def test_a_matrix_may_be_larger_than_other_files(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10)
    upload(SQUARE)
    assert travel().km == KM


@pytest.mark.parametrize("limit", ["MAX_MATRIX_BYTES", "MAX_CELLS"])
def test_a_file_beyond_a_limit_is_refused_with_a_form_that_fits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(SpreadsheetError, match=r"more than 10 \w+\. Save it as a square in CSV"):
        upload(PAIRS)


def test_a_row_that_is_given_twice_must_agree_with_itself():
    upload(SQUARE + "D,8,x,3\n")
    assert travel().km == KM
    with pytest.raises(SpreadsheetError, match='line 5, column D "A": D to A was given before'):
        upload(SQUARE + "D,8,0,4\n")
