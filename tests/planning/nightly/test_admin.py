import pytest
from django.contrib import admin
from django.utils import timezone
from django_q.models import Schedule

from network.models import Station
from planning.alerts.outbox import queue_test_alerts, send_due_alerts
from planning.models import Alert, Night, NightlySettings
from tests.factories import UserFactory
from tests.web import form_errors, send, shown, submit

SETTINGS = "/admin/planning/nightlysettings/1/change/"
ALERTS = "/admin/planning/alert/"


def test_the_schedule_is_edited_through_the_settings_alone(site, admin_client):
    submit(admin_client, SETTINGS, time="4:30", recipients="a@example.org; b@example.org")
    assert f"{timezone.localtime(Schedule.objects.get().next_run):%d %H:%M}" == "04 04:30"
    assert NightlySettings.load().recipients == ["a@example.org", "b@example.org"]
    submit(admin_client, SETTINGS, enabled=False, recipients="")
    assert (Schedule.objects.get().repeats, NightlySettings.load().recipients) == (0, [])
    assert not admin.site.is_registered(Schedule)


def test_extra_times_are_typed_on_one_line(site, admin_client):
    submit(admin_client, SETTINGS, extra_times="19:00, 9:30")
    assert NightlySettings.load().extra_times == ["09:30", "19:00"]
    assert f"{timezone.localtime(Schedule.objects.get().next_run):%d %H:%M}" == "03 19:00"
    submit(admin_client, SETTINGS, extra_times="")
    assert NightlySettings.load().extra_times == []


def test_recipients_added_while_the_page_was_open_are_kept(site, admin_client):
    site.edit(recipients=["a@example.org"])
    page = shown(admin_client, SETTINGS)
    site.edit(recipients=["a@example.org", "b@example.org"])
    assert send(admin_client, SETTINGS, page | {"time": "03:00"}).status_code == 302
    assert len(NightlySettings.load().recipients) == 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"time": "26:00"}, "00:00 to 23:59"),
        ({"recipients": "desk"}, "not an e-mail address"),
        ({"extra_times": "noon"}, "is not a time"),
        ({"extra_times": "2:30"}, "less than an hour apart"),
    ],
)
def test_a_bad_setting_is_refused(site, admin_client, change, cause):
    assert cause in form_errors(submit(admin_client, SETTINGS, **change))


def test_a_test_alert_is_sent_and_tried_again(site, admin_client, webhook):
    webhook.status = 500
    admin_client.post(f"{ALERTS}test/")
    send_due_alerts()
    assert "The receiver answered 500." in admin_client.get(ALERTS).text
    admin_client.post(ALERTS, {"action": "try_again", "_selected_action": Alert.objects.get().pk})
    send_due_alerts()
    assert len(webhook.received) == 2


def test_who_may_only_look_sends_nothing(site, client, webhook):
    [alert] = queue_test_alerts()
    Alert.objects.update(status="failed", error="It was down.")
    client.force_login(UserFactory(may=["view_alert"]))
    assert client.post(f"{ALERTS}test/").status_code == 403
    client.post(ALERTS, {"action": "try_again", "_selected_action": alert.pk})
    assert Alert.objects.get().status == "failed"


def test_a_stations_name_stays_text_on_the_pages_of_nights_and_alerts(
    site, admin_user, client, webhook
):
    site.enter_network(stock=100)
    Station.objects.update(name="<b>Alfa</b>")
    site.night("2027-01-04 02:00")
    client.force_login(admin_user)
    for page in (f"night/{Night.objects.get().pk}", f"alert/{Alert.objects.get().pk}"):
        text = client.get(f"/admin/planning/{page}/change/").text
        assert "&lt;b&gt;Alfa" in text
        assert "<b>Alfa" not in text
