from collections import Counter
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planning.datatypes.trips import (
    CommitReason,
    CommittedTrip,
    OutagePeriod,
    TripSpec,
    numbered_vehicle_name,
    quantities_by_tank,
)
from planning.replan.trip_fitting import fit_committed_trips
from solver.engine import InvalidPlanError, parse_scenario
from solver.engine.evaluation import evaluate
from solver.engine.problem import Problem
from tests.solver.engine import strategies
from tests.solver.engine.builders import only_a, scenario, station, tank, trip, trucks


def committed(built, planned, reason=CommitReason.PINNED, key="1", **fields):
    named = next(k for k in built.vehicle_types if k.code == planned.vehicle_type).vehicles
    name = (
        f"V{planned.vehicle - 1}"
        if named
        else numbered_vehicle_name(planned.vehicle_type, planned.vehicle)
    )
    day = built.start_date + timedelta(planned.day - 1)
    products = {(s.code, t.code): t.product for s in built.stations for t in s.tanks}
    spec = TripSpec(day, planned.vehicle_type, name, tuple(planned.stops))
    return CommittedTrip(key, reason, spec, products, **fields)


def _is_sound(built, planned):
    try:
        return bool(evaluate(Problem(built), [planned]))
    except InvalidPlanError:
        return False


@st.composite
def committed_trips(draw, built, key):
    reason = draw(st.sampled_from(CommitReason))
    # Most random trips break a rule, which would leave the keeping of trips untested.
    candidates = [draw(strategies.trips(built)) for _ in range(4)]
    planned = next((t for t in candidates if _is_sound(built, t)), candidates[0])
    result = committed(built, planned, reason, key)
    spec = result.spec
    day = draw(st.sampled_from([0, 0, planned.day - 1, planned.day - 1, -1, built.days]))
    day, unseen = min(day, 0) if reason is CommitReason.COMPLETED else day, None
    if reason is CommitReason.COMPLETED or (reason is CommitReason.UNDER_WAY and day <= 0):
        shares = st.sampled_from([0] if reason is CommitReason.COMPLETED else [1, 0, 0.4])
        unseen = {
            tank: amount * draw(shares) for tank, amount in quantities_by_tank(spec.stops).items()
        }
    started = draw(st.sampled_from(["06:00", "00:00", "15:30", "23:50"]))
    return replace(
        result,
        spec=replace(spec, date=built.start_date + timedelta(day)),
        started=None if reason is CommitReason.PINNED else started,
        unseen=unseen,
    )


def _edit(draw, data):
    """One of the things that planners do to a network."""
    kind, place = (draw(st.sampled_from(data[name])) for name in ("vehicle_types", "stations"))
    match draw(st.integers(0, 7)):
        case 0 if "locations" not in data["travel"] and len(data["stations"]) > 1:
            data["stations"].remove(place)
        case 1:
            place["tanks"] = place["tanks"][1:]
        case 2:
            kind["vehicles"] = (
                kind.get("vehicles") and kind["vehicles"][::-1][: draw(st.integers(1, 2))]
            )
        case 3:
            kind["compartments"] = [size * 0.7 for size in kind["compartments"]]
        case 4:
            kind["trailer_compartments"] = []
        case 5:
            place["tanks"] = [item | {"product": "petrol"} for item in place["tanks"]]
        case 6:
            place["tanks"] = [item | {"stock": item["capacity"] * 0.8} for item in place["tanks"]]
        case 7 if not any(item.get("vehicle_types") for item in data["stations"]):
            kind["code"] += " renamed"


@st.composite
def live_states(draw):
    before = draw(strategies.scenarios()).model_copy(update={"fixed_trips": []})
    trips = [draw(committed_trips(before, str(key))) for key in range(draw(st.integers(1, 6)))]
    specs = st.lists(st.sampled_from([c.spec for c in trips]), max_size=1)
    outages = [OutagePeriod(x.vehicle_type, x.vehicle, x.date, x.date) for x in draw(specs)]
    removed = {(spec.stops[0].station, spec.date) for spec in draw(specs)}
    data = before.to_json_data()
    data["start_time"] = draw(st.sampled_from(["00:00", "02:30", "12:00", "24:20"]))
    if draw(st.booleans()) and before.days > 1:
        data["time_model"] = "continuous"
    for _ in range(draw(st.integers(0, 2))):
        _edit(draw, data)
    return parse_scenario(data), trips, outages, removed


@strategies.examples(60)
@given(live_states())
def test_whatever_happened_the_scenario_is_accepted_and_all_is_accounted_for(live_state):
    before, trips, outages, _ = live_state
    fitted = fit_committed_trips(*live_state)
    old, new = Problem(before), Problem(parse_scenario(fitted.scenario.to_json_data()))

    # Each trip is fixed, counted, or released with a warning. No dispatched trip is lost.
    kept = [c.key for c in (*fitted.fixed, *fitted.counted)]
    released = [c for c in trips if c.key not in kept]
    assert len(kept) == len(set(kept))
    assert len(released) == sum(warning.kind == "trip_released" for warning in fitted.warnings)
    assert not any(c.is_dispatched for c in released)

    # The tanks gain the fuel that is still to come: no more, and less only where there is no room.
    fixed = list(zip(fitted.fixed, fitted.scenario.fixed_trips, strict=True))
    coming = Counter()
    for each in fitted.counted:
        coming.update(each.coming)
    for each, planned in fixed:
        coming.update(each.coming if each.is_dispatched else quantities_by_tank(planned.stops))
    levels = evaluate(new, fitted.scenario.fixed_trips).levels
    gain = new.stock - old.stock + (levels.delivered - new.demand + old.demand).sum(axis=1)
    lack = np.array([coming[key] for key in old.tank_index]) - gain
    is_full = np.maximum(levels.peak.max(axis=1), new.stock) > new.capacity - 1
    is_exact = all(c.spec.date <= new.dates[-1] for c in fitted.counted)
    assert (lack > -1e-6).all()
    assert not is_exact or (is_full | (lack < 1e-6)).all()

    for each, planned in fixed:
        spec = each.spec
        kind = new.vehicle_type_index[spec.vehicle_type]
        if new.available_vehicles(kind, 0) is not None:
            assert not any(d.covers(spec.vehicle_type, spec.vehicle, spec.date) for d in outages)
        whole = quantities_by_tank(spec.stops)
        assert all(
            amount <= whole[key] for key, amount in quantities_by_tank(planned.stops).items()
        )


def fitted_pin(planned=None, **fields):
    return fit_committed_trips(
        scenario(**fields), [committed(scenario(), planned or trip("A", "B"))]
    )


def test_a_pin_that_fits_is_kept_without_a_word():
    fitted = fitted_pin()
    assert (fitted.scenario.fixed_trips, fitted.warnings) == ([trip("A", "B")], [])


def a_and_b(**fields):
    return {"stations": [station("A", **fields), station("B", 30, 0)]}


@pytest.mark.parametrize(
    ("fields", "left", "cause"),
    [
        ({"stations": [station("B", 30, 0)]}, [8000], "unknown station 'A'"),
        (a_and_b(tanks=[]), [8000], "A has no tank 'T1'"),
        (a_and_b(tanks=[tank(product="petrol")]), [8000], "now takes petrol"),
        (a_and_b(closed_on=["mon"]), [8000], "A is closed"),
        (a_and_b(tanks=[tank(stock=14000)]), [8000], "the tank has no room"),
        (a_and_b(tanks=[tank(stock=14000)]) | trucks(min_fill=0.5), [6000, 8000], "cut to 6,000"),
        (trucks(compartments=[8000, 7000]), [8000, 7000], "its compartment is smaller"),
        (trucks(max_payload_kg=7000), [8000], "it weighs 13,360 kg"),
        (trucks(shift=["00:00", "02:10"]), [8000], "it returns at 02:24"),
    ],
)
def test_a_pin_is_trimmed_to_what_still_fits(fields, left, cause):
    fitted = fitted_pin(**fields)
    [kept], [warning] = fitted.scenario.fixed_trips, fitted.warnings
    assert list(quantities_by_tank(kept.stops).values()) == left
    assert (warning.kind, cause in warning.message) == ("trip_trimmed", True)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        (trucks(code="van"), "the fleet has no type truck any more"),
        (trucks(vehicles=[{"code": "AB-1"}]), "the fleet has no truck 1 any more"),
        (trucks(count=0), "truck 1 is not available that day"),
        ({"start_date": "2027-01-05"}, "its day has passed"),
        ({"start_time": "23:30"}, "it returns at 01:54+1"),
    ],
)
def test_or_else_released(fields, cause):
    fitted = fitted_pin(**fields)
    assert fitted.scenario.fixed_trips == []
    assert f"to A, B on Mon 4 Jan is released, as {cause}" in fitted.warnings[0].message


def test_a_pin_leaves_room_for_a_later_trip_that_is_dispatched():
    built = scenario(days=2, **only_a(tank(stock=7000, demand=1000)), **trucks(min_fill=0.5))
    dispatched = committed(built, trip("A", day=2), CommitReason.UNDER_WAY, "2")
    fitted = fit_committed_trips(built, [committed(built, trip("A")), dispatched])
    assert [t.stops[0].drops[0].quantity for t in fitted.scenario.fixed_trips] == [8000, 6000]


@pytest.mark.parametrize("level", [500, 9000, 20300])
def test_a_completed_trip_is_listed_whatever_the_tank_holds_now(level):
    built = scenario(start_time="15:00", **only_a(tank(stock=level, demand=400)))
    done = committed(built, trip("A"), CommitReason.COMPLETED, started="06:00", unseen={})
    after = fit_committed_trips(built, [done]).scenario
    assert evaluate(Problem(after), after.fixed_trips).levels.closing.item() == level - 400
    assert after.fixed_trips == [trip("A", started="06:00")]


def test_fuel_under_way_to_a_full_tank_is_warned_of():
    built = scenario(**only_a(tank(stock=15000)))
    [warning] = fit_committed_trips(
        built, [committed(built, trip("A"), CommitReason.UNDER_WAY, started="06:00")]
    ).warnings
    assert (warning.kind, warning.station, warning.tank) == ("may_not_fit", "A", "T1")


def test_an_outage_keeps_a_counted_types_other_vehicles_as_they_were():
    built = scenario(days=3, **trucks(count=[3, 2, 3]))
    down = OutagePeriod("truck", "truck 1", built.start_date, built.start_date + timedelta(1))
    problem = Problem(fit_committed_trips(built, [], [down]).scenario)
    assert [problem.available_vehicles(0, day) for day in range(3)] == [(2, 3), (2,), (1, 2, 3)]


def test_a_pin_does_not_go_first_if_that_makes_a_dispatched_trip_late():
    built = scenario(**a_and_b(window=["00:00", "01:30"]), **trucks(max_trips=2))
    dispatched = committed(built, trip("A"), CommitReason.UNDER_WAY, "2", started="00:10")
    fitted = fit_committed_trips(
        built, [dispatched, committed(built, trip("B"), started="00:00", ahead_of="2")]
    )
    assert ([c.key for c in fitted.fixed], fitted.warnings) == (["2", "1"], [])
