import random
from datetime import UTC, datetime

import pytest

from access.api.throttling import Meter, UserThrottle
from tests.access.people import browser_of, code_of, member, program_of

pytestmark = pytest.mark.django_db

MINUTE = datetime(2027, 1, 4, 8, tzinfo=UTC)
API = "/api/v1/"


def test_a_user_is_held_to_the_limit_until_the_next_minute(settings, monkeypatch):
    settings.API_REQUESTS_PER_MINUTE = 3
    monkeypatch.setattr(UserThrottle, "meter", Meter())
    monkeypatch.setattr("django.utils.timezone.now", lambda: MINUTE.replace(second=45))
    user = member("viewer")
    program = program_of(user)
    assert [program.get(API).status_code for _ in range(3)] == [200] * 3
    refusal = browser_of(user).get(API)
    assert (code_of(refusal), refusal["Retry-After"]) == ((429, "throttled"), "15")
    assert program_of(member("integration")).get(API).status_code == 200
    monkeypatch.setattr("django.utils.timezone.now", lambda: MINUTE.replace(minute=1))
    assert program.get(API).status_code == 200


def test_less_than_a_hundredth_of_the_limit_needs_no_query(django_assert_num_queries):
    meter = Meter()
    with django_assert_num_queries(0):
        assert all(meter.admit(1, MINUTE, 12_000) for _ in range(119))


@pytest.mark.parametrize("processes", [1, 4])
def test_processes_share_the_limit_to_within_a_batch_each(admin_user, processes):
    draw = random.Random(1)
    meters = [Meter() for _ in range(processes)]
    admitted = sum(draw.choice(meters).admit(admin_user.pk, MINUTE, 300) for _ in range(600))
    assert 300 <= admitted <= 300 + 3 * (processes - 1)
