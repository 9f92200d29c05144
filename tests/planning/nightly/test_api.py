from datetime import date, timedelta

import pytest
from django.utils import timezone
from django_q.models import Schedule

from planning.alerts.outbox import queue_test_alerts, send_due_alerts
from planning.models import Night
from tests.factories import UserFactory, stored_plan
from tests.web import faults

SETTINGS = "/api/v1/nightly-settings/"


def test_a_new_time_reaches_the_schedule(site, api):
    answer = api.patch(SETTINGS, {"time": "22:30"}).json()
    assert answer["time_zone"] == "Europe/Rome"
    assert answer["next_night_at"] == "2027-01-03T22:30:00+01:00"
    assert (
        timezone.localtime(Schedule.objects.get().next_run).isoformat() == answer["next_night_at"]
    )


def test_what_was_fetched_can_be_put_back(site, api):
    fetched = api.patch(SETTINGS, {"enabled": False, "recipients": ["a@example.org"]}).json()
    assert fetched["next_night_at"] is None
    assert api.put(SETTINGS, fetched).json() == fetched


def test_a_put_without_the_newer_settings_leaves_them(site, api):
    newer = {"extra_times": ["14:00"], "retry_minutes": 5, "thin_after_days": None}
    api.patch(SETTINGS, newer)
    answer = api.put(SETTINGS, {"enabled": True, "time": "03:00", "keep_days": 9}).json()
    assert answer.items() >= newer.items()


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"time": "24:00"}, "time"),
        ({"time": "2 am"}, "time"),
        ({"time": ""}, "time"),
        ({"extra_times": ["24:00"]}, "extra_times"),
        ({"extra_times": "10:00"}, "extra_times"),
        ({"extra_times": ["10:00", "10:00"]}, "extra_times"),
        ({"extra_times": ["01:01"]}, "extra_times"),
        ({"time": "00:10", "extra_times": ["12:00", "23:30"]}, "extra_times"),
        ({"retry_minutes": 721}, "retry_minutes"),
        ({"thin_after_days": 59}, "thin_after_days"),
        ({"keep_days": 0}, "keep_days"),
        ({"recipients": ["a@example.org\nBcc: b@example.org"]}, "recipients[0]"),
        ({"recipients": ["a@example.org"] * 51}, "recipients"),
        ({"func": "print"}, "func"),
    ],
)
def test_bad_settings_are_refused_by_field(site, api, body, field):
    assert list(faults(api.patch(SETTINGS, body))) == [field]


def test_nights_are_listed_with_their_plans_in_a_fixed_number_of_queries(site, api, count_queries):
    def add_night(number, **fields):
        day = date(2027, 1, 1) + timedelta(number)
        Night.objects.create(date=day, due_at=timezone.now(), **fields)

    add_night(0, status="succeeded", run=(plan := stored_plan()).run)
    for_one = count_queries(api, "/api/v1/nights/")
    add_night(1, status="succeeded", run=(last := stored_plan()).run)
    add_night(2, status="failed")
    assert count_queries(api, "/api/v1/nights/") == for_one
    listed = api.get("/api/v1/nights/").json()["results"]
    assert [night["plan"] for night in listed] == [None, last.pk, plan.pk]
    assert Night.objects.last_good().run == last.run


def test_the_list_of_nights_reads_no_run_or_plan(site, api, django_assert_max_num_queries):
    Night.objects.create(date=date(2027, 1, 1), due_at=timezone.now(), run=stored_plan().run)
    with django_assert_max_num_queries(10) as queries:
        api.get("/api/v1/nights/")
    assert not any("start_trips" in query["sql"] or "document" in query["sql"] for query in queries)


def test_a_test_alert_needs_a_receiver(site, api):
    assert "nobody to send it to" in faults(api.post("/api/v1/alerts/test/"), 409)[None]


def test_an_alert_can_be_followed_and_tried_again(site, api, webhook):
    [alert] = api.post("/api/v1/alerts/test/").json()
    faults(api.post(f"{alert['url']}retry/"), 409)
    webhook.status = 500
    send_due_alerts()
    assert api.get(alert["url"]).json()["error"] == "The receiver answered 500."
    assert api.post(f"{alert['url']}retry/").status_code == 202
    webhook.status = 200
    send_due_alerts()
    assert api.get(alert["url"]).json()["status"] == "sent"


def test_who_may_only_look_sends_nothing(site, client, webhook):
    [alert] = queue_test_alerts()
    client.force_login(UserFactory(may=["view_alert", "view_nightlysettings"]))
    faults(client.post("/api/v1/alerts/test/"), 403)
    faults(client.post(f"/api/v1/alerts/{alert.pk}/retry/"), 403)
    faults(client.patch(SETTINGS), 403)
