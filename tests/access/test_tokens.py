import re
from datetime import timedelta

import pytest
from django.core.management import CommandError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from access.models import Change, Token
from tests.access.people import bearing, browser_of, code_of, member, program_of

pytestmark = pytest.mark.django_db

STATIONS, PAGES = "/api/v1/stations/", "/admin/access/token/"


def test_the_command_prints_only_a_token_that_works(command):
    member("viewer")
    [secret] = command("create_token", "viewer").splitlines()
    assert bearing(secret).get(STATIONS).status_code == 200


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nobody"], "no user 'nobody'"),
        (["viewer", "--days", "0"], "from 1 to 3650"),
        (["viewer", "--name", "x" * 101], "at most 100"),
    ],
)
def test_the_command_says_what_is_wrong(command, arguments, cause):
    member("viewer")
    with pytest.raises(CommandError, match=cause):
        command("create_token", *arguments)
    assert not Token.objects.exists()


def test_the_admin_shows_a_token_once_and_stores_it_nowhere():
    browser, feed = browser_of(member("administrator")), member("integration")
    page = browser.post(f"{PAGES}add/", {"user": feed.pk, "name": "Gauges", "days": 30})
    [secret] = re.findall("fuelirp_[0-9a-f]{64}", page.text)
    assert bearing(secret).get("/api/v1/readings/").status_code == 200
    assert "no-store" in page["Cache-Control"]
    later = browser.get(f"{PAGES}{Token.objects.get().pk}/change/").text
    assert secret[14:] not in str([later, *Token.objects.values(), *Change.objects.values()])


def test_a_token_expires(clock):
    program = program_of(member("viewer"), days=2)
    clock.advance(days=1, hours=23)
    assert program.get(STATIONS).status_code == 200
    clock.advance(hours=1)
    assert code_of(program.get(STATIONS)) == (401, "token_expired")


def test_revoking_stops_that_token_alone():
    user = member("administrator")
    kept, revoked = program_of(user), program_of(user)
    browser_of(user).post(PAGES, {"action": "revoke", "_selected_action": Token.objects.first().pk})
    assert code_of(revoked.get(STATIONS)) == (401, "token_revoked")
    assert kept.get(STATIONS).status_code == 200


def test_a_token_stops_with_its_user():
    program = program_of(user := member("viewer"))
    user.is_active = False
    user.save()
    assert program.get(STATIONS).status_code == 401


def test_a_token_does_not_open_the_admin():
    assert "/login/" in program_of(member("administrator")).get("/admin/")["Location"]


@pytest.mark.parametrize("secret", ["", "a b", "\xff\xfe", "\0", "x" * 10_000])
def test_a_malformed_token_is_refused_with_both_challenges(secret):
    response = bearing(secret).get(STATIONS)
    assert response.status_code == 401
    assert response["WWW-Authenticate"] == 'Bearer realm="api", Basic realm="api"'


def test_reading_the_api_writes_once_a_day():
    program = program_of(member("viewer"))
    Token.objects.update(last_used_on=timezone.localdate() - timedelta(1))
    with CaptureQueriesContext(connection) as queries:
        program.get(STATIONS)
    assert sum(not query["sql"].startswith("SELECT") for query in queries) == 1
    with CaptureQueriesContext(connection) as queries:
        program.get(STATIONS)
    assert all(query["sql"].startswith("SELECT") for query in queries)
