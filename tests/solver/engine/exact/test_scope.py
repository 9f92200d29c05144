import pytest

from solver.engine import Options, UnsupportedError, solve
from solver.engine.thesis.instances import generate
from tests.solver.engine.builders import scenario, station, tank, vehicle_type

TWO_PRODUCTS = [station(tanks=[tank(), tank("T2", product="petrol")])]


def truck(**fields):
    return {"vehicle_types": [vehicle_type(**fields)]}


def refused_places(refused):
    with pytest.raises(UnsupportedError) as refusal:
        solve(refused, Options(method="exact"))
    return [fault.place.split(".")[-1] for fault in refusal.value.faults]


@pytest.mark.parametrize(
    ("field", "fields"),
    [
        ("compartments", truck(compartments=[8000, 7000])),
        ("trailer_compartments", truck(trailer_compartments=[7000])),
        ("min_fill", truck(min_fill=0.8)),
        ("max_trips", truck(max_trips=2, count=1)),
        ("max_payload_kg", truck(max_payload_kg=12500) | {"stations": TWO_PRODUCTS}),
        ("products", {"depots": [{"code": "D", "x": 0, "y": 0, "products": ["petrol"]}]}),
        ("max_visits_per_day", {"stations": [station(max_visits_per_day=2)]}),
    ],
)
def test_a_field_that_it_cannot_honour_is_named(field, fields):
    assert refused_places(scenario(**fields)) == [field]


def test_a_network_too_large_for_memory_is_refused():
    assert refused_places(generate(200)) == ["stations"]
