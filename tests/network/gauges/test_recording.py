from datetime import timedelta

import pytest
from django.utils import timezone

from network.history import save_history
from network.models import Delivery, Network, Reading, Tank
from planning.forecasting.network_forecast import current_outlooks
from tests.network.gauges.fake_console import Probe
from tests.network.gauges.polling import levels, poll, states

MINUTE = timedelta(minutes=1)


def fill(console, probe, quantity, minutes_ago):
    end = console.now() - minutes_ago * MINUTE
    console.probes[probe].fill(end - 20 * MINUTE, end, quantity)


def test_manifolded_probes_are_added_and_dated_by_our_own_clock(consoles, gauge_at):
    console = consoles({1: Probe(9000), 2: Probe(4000.5, status=2), 3: Probe(100), 4: Probe(7)})
    last = poll(gauge_at(console, [1], [2, 3], []))
    assert (levels(), last.problems) == ([("T1", 9000), ("T2", 4100.5)], [])
    assert abs(Reading.objects.first().taken_at - timezone.now()) < MINUTE
    assert last.probes[3] == {"number": 4, "volume": 7, "ullage": 39993}
    assert set(Tank.objects.values_list("capacity", flat=True)) == {20000}


@pytest.mark.parametrize(
    ("said", "entered", "network", "level"),
    [
        (1, "", "L", 3785.412),
        (3, "", "L", 4546.09),
        (2, "", "m3", 1),
        (1, "", "gal", 1000),
        (2, "", "gal", 264.172),
        (1, "L", "L", 1000),
        (None, "imp_gal", "gal", 1200.95),
    ],
)
def test_volumes_are_converted(consoles, gauge_at, said, entered, network, level):
    Network(unit=network).save()
    console = consoles({1: Probe(1000)}, units=said)
    console.unknown = set() if said else {"i51700"}
    poll(gauge_at(console, unit=entered))
    assert levels() == [("T1", level)]


def test_a_unit_is_never_guessed(console, gauge_at):
    console.unknown = {"i51700"}
    assert "Set the gauge's unit" in poll(gauge_at(console)).problems[0]
    console.unknown = set()
    Network(unit="t").save()
    assert "is a weight" in poll(gauge_at(console)).problems[0]
    assert levels() == []


@pytest.mark.parametrize(
    ("probe", "problem"),
    [
        (Probe(None), "T2: probe 3 gives no valid level."),
        (Probe(500, status=4), "T2: probe 3 gives no valid level."),
        (Probe(-500), "T2: probe 3 gives no valid level."),
        (Probe(3e38), "T2: probe 3 gives no valid level."),
        (None, "T2: the console has no probe 3."),
    ],
)
def test_a_bad_probe_costs_its_whole_tank_and_no_other(consoles, gauge_at, probe, problem):
    console = consoles({1: Probe(9000), 2: Probe(4000), **({3: probe} if probe else {})})
    assert poll(gauge_at(console, [1], [2, 3], code="A")).problems == [problem]
    assert (levels(), states()) == ([("T1", 9000)], {"A": "doubtful"})


def test_a_probe_of_two_tanks_is_read_for_neither(consoles, gauge_at):
    last = poll(gauge_at(consoles({1: Probe(1), 2: Probe(2)}), [1], [1], [2]))
    assert (last.problems, levels()) == (["Probe 1 is given to T1 and T2."], [("T3", 2)])


def test_a_tank_out_of_use_is_not_read_and_gives_up_its_probe(console, gauge_at):
    gauge = gauge_at(console, [1], [1])
    Tank.objects.filter(code="T1").update(in_use=False)
    assert (poll(gauge).problems, levels()) == ([], [("T2", 9000)])


def test_a_station_without_probes_is_shown_what_the_console_has(console, gauge_at):
    last = poll(gauge_at(console, []))
    assert "none of the station's tanks has a probe" in last.problems[0]
    assert (last.probes[0]["volume"], levels()) == (9000, [])


def test_a_capacity_that_the_tank_cannot_hold_is_reported(consoles, gauge_at):
    [problem] = poll(gauge_at(consoles({1: Probe(9000, size=11000)}))).problems
    assert "capacity is 20,000, but the console has room for only 11,000" in problem
    assert levels() == [("T1", 9000)]


def test_a_tank_that_is_being_filled_is_read_soon_after(consoles, gauge_at):
    console = consoles({1: Probe(9000), 2: Probe(4000, status=1)})
    last = poll(gauge_at(console, [1], [2], code="A"))
    assert (levels(), states()) == ([("T1", 9000)], {"A": "ok"})
    assert last.due_at - last.polled_at == 10 * MINUTE


def test_a_delivery_gives_the_levels_around_it_once(console, gauge_at, clock):
    gauge = gauge_at(console)
    fill(console, 1, 1000, minutes_ago=3 * 365 * 24 * 60)
    fill(console, 1, 8000, minutes_ago=90)
    poll(gauge)
    ages = [timezone.now() - row.taken_at for row in Reading.objects.order_by("taken_at")]
    assert [age / MINUTE for age in ages] == pytest.approx([110, 90, 0], abs=1.5)
    clock.advance(minutes=60, seconds=25)
    console.clock_ahead += MINUTE
    poll(gauge)
    assert [level for _, level in levels()] == [10000, 18000, 18000, 18000]
    assert not Delivery.objects.exists()


def test_manifolded_probes_must_all_have_seen_a_delivery(consoles, gauge_at, clock):
    console = consoles({1: Probe(1000), 2: Probe(2000)})
    gauge = gauge_at(console, [1, 2])
    fill(console, 1, 500, minutes_ago=600)
    fill(console, 1, 4000, minutes_ago=3)
    poll(gauge)
    assert levels() == [("T1", 7500)]
    Reading.objects.all().delete()
    fill(console, 2, 3000, minutes_ago=1)
    clock.advance(minutes=10)
    poll(gauge)
    assert [level for _, level in levels()] == [3500, 10500, 10500]


@pytest.mark.parametrize("hours", [1, -1])
def test_a_delivery_is_never_dated_by_a_clock_that_was_set_since(console, gauge_at, clock, hours):
    poll(gauge := gauge_at(console))
    clock.advance(minutes=30)
    fill(console, 1, 8000, minutes_ago=5)
    console.clock_ahead += timedelta(hours=hours)
    for _ in range(2):
        poll(gauge)
        clock.advance(hours=2)
    assert [level for _, level in levels()] == [9000, 17000, 17000]


def test_a_bad_list_of_deliveries_loses_no_level(console, gauge_at):
    console.send = lambda line, reply: line.sendall(reply.replace(b"i20200", b"i20201"))
    last = poll(gauge_at(console))
    assert (levels(), last.problems) == ([("T1", 9000)], [])
    assert "deliveries was not read" in last.notes[0]


@pytest.mark.parametrize("report", [{}, {"from_trip": True}, None], ids=["ticket", "trip", "none"])
def test_a_delivery_counts_once(console, gauge_at, clock, report):
    """The tank sells 120 an hour, so it rises by 40 less than was unloaded."""
    gauge, probe = gauge_at(console), console.probes[1]
    for hour in range(8):
        clock.advance(hours=1)
        probe.volume -= 40
        if hour == 5:
            fill(console, 1, 7960, minutes_ago=20)
            if report is not None:
                at = timezone.now() - 15 * MINUTE
                tank = Tank.objects.get()
                save_history([Delivery(tank=tank, delivered_at=at, quantity=8000, **report)])
        probe.volume -= 40 if hour == 5 else 80
        poll(gauge)
    [outlook] = current_outlooks(timezone.now(), 3).values()
    assert (outlook.level, outlook.gauge) == (pytest.approx(probe.volume, abs=5), "ok")
    assert [row.quantity for row in Delivery.objects.all()] == [8000] * (report is not None)


@pytest.mark.parametrize("entered", [1500, 6000])
def test_the_first_poll_already_corrects_the_demand(console, gauge_at, entered):
    """The tank has sold 4,000 a day, and has had 12,000 every third day."""
    gauge, probe = gauge_at(console), console.probes[1]
    Tank.objects.update(demand=entered)
    for days in (13, 10, 7, 4, 1):
        probe.volume = 5000
        fill(console, 1, 12000, minutes_ago=days * 24 * 60)
    probe.volume -= 4000
    poll(gauge)
    [outlook] = current_outlooks(timezone.now(), 3).values()
    assert (outlook.level, list(outlook.flagged)) == (pytest.approx(13000, abs=5), [])
    assert abs(outlook.demand[1] - 4000) < 0.75 * abs(entered - 4000)
