from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.datatypes.timetable import Timetable

ROME = ZoneInfo("Europe/Rome")
# Among them: clocks that change at midnight, and by half an hour.
ZONES = ["UTC", "Europe/Rome", "America/Santiago", "Australia/Lord_Howe", "America/Nuuk"]


@pytest.mark.parametrize(
    ("clock", "night", "due"),
    [
        ("02:30", "2027-03-27", "2027-03-27T02:30+01:00"),
        ("02:30", "2027-03-28", "2027-03-28T03:30+02:00"),  # skipped
        ("02:30", "2027-03-29", "2027-03-29T02:30+02:00"),
        ("02:30", "2027-10-31", "2027-10-31T02:30+02:00"),  # repeated
        ("02:30", "2027-11-01", "2027-11-01T02:30+01:00"),
        ("11:59", "2027-01-05", "2027-01-05T11:59+01:00"),
        ("12:00", "2027-01-05", "2027-01-04T12:00+01:00"),
    ],
)
def test_when_a_night_is_due(clock, night, due):
    timetable = Timetable(time.fromisoformat(clock), ROME)
    assert timetable.night(date.fromisoformat(night)).due_at == datetime.fromisoformat(due)


def test_a_night_stays_due_while_the_hour_repeats():
    second_ten_past_two = datetime(2027, 10, 31, 2, 10, fold=1, tzinfo=ROME)
    assert Timetable(time(2, 30), ROME).latest(second_ten_past_two).date == date(2027, 10, 31)


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(ZONES), st.times(), st.integers(0, 365 * 24 * 60))
def test_every_moment_lies_between_two_nights_about_a_day_apart(zone, clock, minutes):
    timetable = Timetable(clock.replace(fold=0), ZoneInfo(zone))
    now = datetime(2027, 1, 1, tzinfo=UTC) + timedelta(minutes=minutes)
    last, coming = (find(now).due_at for find in (timetable.latest, timetable.upcoming))
    assert last <= now < coming
    assert timedelta(hours=23) <= coming - last <= timedelta(hours=25)


@settings(derandomize=True, deadline=None)
@given(
    st.sampled_from(ZONES),
    st.lists(st.integers(0, 23), min_size=1, unique=True),
    st.sampled_from(["2027-03-26", "2027-04-02", "2027-09-03", "2027-10-01", "2027-10-29"]),
)
def test_each_time_comes_once_a_day_across_a_clock_change(zone, hours, start):
    nightly, *extra = (time(hour, 30) for hour in hours)
    timetable = Timetable(nightly, ZoneInfo(zone), extra)
    slots = [timetable.upcoming(datetime.fromisoformat(f"{start}T00:00Z"))]
    while slots[-1].due_at < slots[0].due_at + timedelta(4, hours=-2):
        slots.append(timetable.upcoming(slots[-1].due_at))
        assert timetable.latest(slots[-1].due_at - timedelta(seconds=1)) == slots[-2]
    assert len({(slot.date, slot.extra_time) for slot in slots}) == len(slots)
    nights = [slot.date for slot in slots if not slot.extra_time]
    assert nights == [nights[0] + timedelta(day) for day in range(len(nights))]
    assert abs(len(slots) - 4 * len(hours)) <= 2
