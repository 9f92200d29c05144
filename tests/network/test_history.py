from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.db import IntegrityError

from core.bulk import Tally
from network import history
from network.history import delete_history, save_history
from network.models import DailySales, Delivery, Reading, Tank
from tests.factories import TankFactory

pytestmark = pytest.mark.django_db

NOON = datetime(2027, 1, 4, 12, tzinfo=UTC)
ROME = ZoneInfo("Europe/Rome")


@pytest.fixture
def tank():
    return TankFactory()


def readings(tank, *levels):
    return [
        Reading(tank=tank, taken_at=NOON + timedelta(day), level=level)
        for day, level in enumerate(levels)
    ]


def levels():
    return list(Reading.objects.order_by("taken_at").values_list("level", flat=True))


def changed_at():
    return Tank.objects.get().history_changed_at


def test_each_change_is_marked_later_than_the_last_even_if_the_clock_is_behind(tank):
    ahead = datetime(8000, 1, 1, tzinfo=UTC)
    Tank.objects.update(history_changed_at=ahead)
    save_history(readings(tank, 1))
    saved = changed_at()
    delete_history(Reading.objects.all())
    assert ahead < saved < changed_at()


def test_only_readings_after_a_tanks_latest_are_no_revision(tank, clock):
    def is_revised_by(rows):
        clock.advance(seconds=1)
        save_history(rows)
        return Tank.objects.get().history_revised_at == changed_at()

    clock.set(NOON)
    assert not is_revised_by(readings(tank, 9, 8))
    assert not is_revised_by(readings(tank, 9, 8, 7))
    assert is_revised_by(readings(tank, 9, 8, 6, 5))
    assert not is_revised_by([Reading(tank=tank, taken_at=NOON + timedelta(3, 0, 1), level=5)])
    assert is_revised_by([Reading(tank=tank, taken_at=NOON - timedelta(1), level=9)])
    assert is_revised_by([Delivery(tank=tank, delivered_at=NOON + timedelta(9), quantity=1)])


def test_a_page_of_history_can_be_of_a_thousand_tanks(api, tank):
    fields = {"station": tank.station, "product": tank.product}
    tanks = Tank.objects.bulk_create(
        TankFactory.build(code=f"T{n}x", **fields) for n in range(1000)
    )
    save_history(Reading(tank=each, taken_at=NOON, level=1) for each in tanks)
    rows = api.get("/api/v1/readings/?page_size=1000").json()["results"]
    assert len({row["tank"] for row in rows}) == 1000


def test_sending_each_kind_twice_changes_nothing(tank):
    rows = [
        *readings(tank, 0),
        Delivery(tank=tank, delivered_at=NOON, quantity=1.1),
        DailySales(tank=tank, date=date(2027, 1, 4), quantity=0),
    ]
    assert save_history(rows) == Tally(created=3)
    first = changed_at()
    assert save_history(rows) == Tally(unchanged=3)
    assert changed_at() == first is not None


def test_a_new_figure_takes_the_place_of_the_old_across_batches(tank, monkeypatch):
    monkeypatch.setattr(history, "_MAX_PARAMETERS", 6)
    save_history(readings(tank, 1, 2, 3, 4))
    assert save_history(readings(tank, 1, 7, 3, 8, 5)) == Tally(created=1, updated=2, unchanged=2)
    assert levels() == [1, 7, 3, 8, 5]


def test_one_instant_is_one_row_in_any_zone_and_the_later_holds(tank):
    again = Reading(tank=tank, taken_at=NOON.astimezone(ROME), level=2)
    assert save_history([*readings(tank, 1), again]) == Tally(created=1)
    assert levels() == [2]


def test_both_passes_of_the_repeated_hour_are_kept(tank):
    times = [datetime(2027, 10, 31, 2, 30, tzinfo=ROME, fold=fold) for fold in (0, 1)]
    assert save_history(Reading(tank=tank, taken_at=time, level=1) for time in times) == Tally(
        created=2
    )


def test_nothing_is_stored_if_one_row_fails(tank):
    with pytest.raises(IntegrityError):
        save_history([*readings(tank, 1), Delivery(tank=tank, delivered_at=NOON, quantity=-1)])
    assert levels() == []


def test_erasing_is_a_change_of_the_history(tank):
    save_history(readings(tank, 1, 2))
    first = changed_at()
    delete_history(Reading.objects.filter(level=1))
    assert levels() == [2]
    assert changed_at() > first
