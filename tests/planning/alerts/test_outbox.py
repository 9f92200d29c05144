import pytest

from planning.alerts import outbox
from planning.alerts.outbox import RETRY_DELAYS, queue_test_alerts, retry_alerts, send_due_alerts
from planning.models import Alert, NightlySettings

pytestmark = pytest.mark.django_db


def test_a_delivered_alert_is_never_sent_again(webhook, clock):
    queue_test_alerts()
    send_due_alerts()
    clock.advance(days=1)
    assert retry_alerts(Alert.objects.all()) == 0
    send_due_alerts()
    assert len(webhook.received) == 1


def test_it_is_tried_again_after_a_delay_until_it_arrives(webhook, clock):
    webhook.status = 500
    queue_test_alerts()
    send_due_alerts()
    webhook.status = 200
    send_due_alerts()
    assert Alert.objects.values_list("status", "error").get() == (
        "pending",
        "The receiver answered 500.",
    )
    clock.advance(minutes=1)
    send_due_alerts()
    assert Alert.objects.values_list("status", "attempts", "error").get() == ("sent", 2, "")


def test_it_fails_visibly_in_the_end_and_can_be_revived(webhook, clock):
    webhook.status = 500
    queue_test_alerts()
    for _ in range(len(RETRY_DELAYS) + 3):
        send_due_alerts()
        clock.advance(days=1)
    assert (Alert.objects.get().status, len(webhook.received)) == ("failed", len(RETRY_DELAYS) + 1)
    webhook.status = 200
    retry_alerts(Alert.objects.all())
    send_due_alerts()
    assert Alert.objects.get().status == "sent"


def test_a_dead_mail_server_does_not_stop_the_webhook(webhook):
    NightlySettings(recipients=["desk@example.org"]).save()
    queue_test_alerts()
    send_due_alerts()
    assert dict(Alert.objects.values_list("channel", "status")) == {
        "email": "pending",
        "webhook": "sent",
    }


def test_two_workers_send_each_alert_once(mail_server, monkeypatch):
    NightlySettings(recipients=["a@example.org", "b@example.org"]).save()
    queue_test_alerts()
    mail_alert = outbox.mail_alert

    def while_another_worker_looks(alert):
        send_due_alerts()
        mail_alert(alert)

    monkeypatch.setattr(outbox, "mail_alert", while_another_worker_looks)
    send_due_alerts()
    assert sorted(m["To"] for m in mail_server.received) == ["a@example.org", "b@example.org"]


def test_it_outlives_a_worker_that_dies_while_sending(webhook, clock, monkeypatch):
    def die(alert):
        raise SystemExit

    queue_test_alerts()
    with monkeypatch.context() as patch:
        patch.setattr(outbox, "post_alert", die)
        with pytest.raises(SystemExit):
            send_due_alerts()
    clock.advance(minutes=5)
    send_due_alerts()
    assert Alert.objects.get().status == "sent"
