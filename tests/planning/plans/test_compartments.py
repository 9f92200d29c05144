import pytest
from hypothesis import given
from hypothesis import strategies as st

from planning.exceptions import RefusedError
from planning.plans.compartments import Destination, assign_compartments, load_of
from solver.engine import PlanBuilder, Trip
from tests.solver.engine.builders import scenario, station, tank, trip, trucks


@pytest.mark.parametrize(
    ("wanted", "fields", "drops"),
    [
        ({"T1": 8000}, {"compartments": [4000, 8000, 4000]}, [("T1", 2, 8000)]),
        ({"T1": 8000}, {"compartments": [4000, 4000]}, [("T1", 1, 4000), ("T1", 2, 4000)]),
        (
            {"T1": 8000, "T2": 4000},
            {"compartments": [4000] * 2},
            [("T1", 1, 4000), ("T2", 2, 4000)],
        ),
        ({"T1": 5000}, {"compartments": [9000, 6000], "min_fill": 0.5}, [("T1", 2, 5000)]),
        ({"T1": 5000}, {"compartments": [9000, 6000]}, [("T1", 2, 6000)]),
        ({"T1": 5000, "T2": 2000}, {"metered": True}, [("T1", 1, 5000), ("T2", 1, 2000)]),
        (
            {"T1": 9000, "P": 2000},
            {"metered": True},
            [("T1", 1, 8000), ("P", 2, 2000)],
        ),
        ({"T1": 8000}, {"compartment_products": [["petrol"], None]}, [("T1", 2, 8000)]),
    ],
)
def test_each_tank_gets_as_nearly_as_can_be_what_it_was_to_get(wanted, fields, drops):
    assert assigned(wanted, **trucks(**fields)) == drops


def assigned(wanted, aboard=(), order=None, **fields):
    tanks = [tank(), tank("T2"), tank("P", product="petrol")]
    built = scenario(stations=[station(tanks=tanks), station("B", 30, 0)], **fields)
    load = {Destination("A", code, order): quantity for code, quantity in wanted.items()}
    found = assign_compartments(built, load, "truck", aboard)[0].drops
    assert {drop.order for drop in found} == {order}
    return [(drop.tank, drop.compartment, drop.quantity) for drop in found]


def test_a_meter_shares_a_compartment_only_with_the_same_product():
    aboard, fleet = trip("B", quantity=3000).stops, trucks(compartments=[8000], metered=True)
    assert assigned({"T1": 6000}, aboard, **fleet) == [("T1", 1, 5000)]
    with pytest.raises(RefusedError, match="no compartment left for petrol"):
        assigned({"P": 1000}, aboard, **fleet)


@pytest.mark.parametrize(
    ("wanted", "order", "drops"),
    [(6000, None, [4000, 2000]), (5750, None, [4250, 1500]), (6000, "O1", [4250, 1750])],
)
def test_drops_keep_the_quantity_step_unless_full_or_for_an_order(wanted, order, drops):
    fields = trucks(compartments=[4250, 4000], min_fill=0.25) | {"quantity_step": 500}
    assert [q for _, _, q in assigned({"T1": wanted}, order=order, **fields)] == drops


def test_two_smaller_compartments_take_what_the_largest_could_not():
    fleet = trucks(compartments=[7600, 5000, 4000], min_fill=0.75)
    assert assigned({"T1": 8000}, **fleet) == [("T1", 2, 5000), ("T1", 3, 3000)]


def test_the_payload_cuts_a_load():
    fleet = trucks(min_fill=0.5, max_payload_kg=835 * 13)
    assert sum(q for _, _, q in assigned({"T1": 16000}, **fleet)) == pytest.approx(13000, abs=1)


@given(
    sizes=st.lists(st.integers(2, 9).map(lambda n: 1000 * n), min_size=3, max_size=6),
    wanted=st.lists(st.integers(100, 15000), min_size=3, max_size=3),
    min_fill=st.sampled_from([0, 0.5, 1]),
    metered=st.booleans(),
    step=st.sampled_from([0, 500]),
)
def test_any_load_keeps_the_rules_of_compartments(sizes, wanted, min_fill, metered, step):
    tanks = [tank(capacity=1e6), tank("T2", capacity=1e6), tank("P", product="petrol")]
    fleet = trucks(compartments=sizes, min_fill=min_fill, metered=metered)
    built = scenario(stations=[station(tanks=tanks)], quantity_step=step, **fleet)
    load = {Destination("A", each["code"]): q for each, q in zip(tanks, wanted, strict=True)}
    stops = assign_compartments(built, load, "truck", [])
    loaded = Trip(day=1, vehicle_type="truck", vehicle=1, stops=stops)
    assert PlanBuilder(built, [loaded]).violations() == []
    assert load_of(stops).keys() == load.keys()
