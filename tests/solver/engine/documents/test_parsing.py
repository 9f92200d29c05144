import pytest

from solver.engine import DocumentError
from solver.engine.documents.parsing import decode_json
from tests.solver.engine.builders import only_a, refusal, station


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_is_read(encoding):
    assert decode_json('{"name": "Forlì"}'.encode(encoding)) == {"name": "Forlì"}


def test_text_may_begin_with_a_byte_order_mark():
    assert decode_json("\ufeff[1]") == [1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "line 1, column 1: broken JSON"),
        ('{\n"a": 1\n"b": 2}', "line 3, column 1: broken JSON: Expecting ','"),
        ('{\n"name": "Forlì"}'.encode("cp1252"), "line 2: is not UTF-8 text"),
        ('{"code": "A", "x": 1, "x": 2}', "x: is given twice in the object with code 'A'"),
        ('{"\\ud800": 1, "\\ud800": 2}', "\\ud800: is given twice in one object"),
        pytest.param("[" * 100_000, "the JSON is nested too deeply", id="deep"),
        pytest.param("9" * 5000, "the JSON holds a number with thousands of digits", id="long"),
    ],
)
def test_broken_json_is_refused_with_its_place_and_cause(content, message):
    with pytest.raises(DocumentError) as refused:
        decode_json(content)
    assert str(refused.value).startswith(message)


@pytest.mark.parametrize("fields", [only_a(code="\ud800"), only_a(code="\0"), {"\x1b[31m": 1}])
def test_a_message_can_be_printed_whatever_it_quotes(fields):
    assert refusal(**fields).isprintable()


def test_all_faults_are_reported_at_once():
    assert len(refusal(days=0, unit="kg").splitlines()) == 2


def test_a_long_list_of_faults_is_cut_short():
    lines = refusal(stations=[station(f"S{i}", x="east") for i in range(25)]).splitlines()
    assert (len(lines), lines[-1]) == (21, "and 5 more")
