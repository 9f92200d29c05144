import base64
import hashlib
import hmac
from datetime import UTC, datetime

import pytest

from fuelirp_site.outgoing import webhook_key
from planning.alerts.outbox import queue_test_alerts, send_due_alerts
from planning.alerts.webhook import signature
from planning.models import Alert

pytestmark = pytest.mark.django_db


def sent_test():
    queue_test_alerts()
    send_due_alerts()
    return Alert.objects.get()


def test_the_signature_is_that_of_the_standards_own_example():
    key = webhook_key("whsec_" + "MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw")
    signed = signature(key, "msg_p5jXN8AQM9LWM0D4loKWxJek", 1614265330, b'{"test": 2432232314}')
    assert signed == "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="


def test_a_receiver_can_verify_what_it_gets(webhook, settings):
    assert sent_test().status == "sent"
    [(_, headers, body)] = webhook.received
    content = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    digest = hmac.new(settings.WEBHOOK_KEY, content, hashlib.sha256).digest()
    assert headers["webhook-signature"] == "v1," + base64.b64encode(digest).decode()
    assert headers["Content-Type"] == "application/json"


def test_a_second_attempt_has_the_same_id_and_body_and_its_own_time(webhook, clock):
    clock.set(datetime(2027, 1, 4, tzinfo=UTC))
    webhook.status = 503
    sent_test()
    clock.advance(hours=1)
    send_due_alerts()
    first, second = webhook.received
    assert (first.headers["webhook-id"], first.body) == (second.headers["webhook-id"], second.body)
    assert (
        int(second.headers["webhook-timestamp"]) >= int(first.headers["webhook-timestamp"]) + 3600
    )
    assert first.json == {
        "type": "alert.test",
        "timestamp": Alert.objects.get().created_at.isoformat(timespec="seconds"),
        "data": {"network": "My network"},
    }


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_a_redirect_is_a_failure(webhook, status):
    webhook.status = status
    assert sent_test().error == f"The receiver answered {status}. Redirects are not followed."
    assert [call.path for call in webhook.received] == ["/hook"]


def test_a_silent_receiver_is_given_up_on(webhook, settings):
    webhook.status, settings.WEBHOOK_TIMEOUT = None, 0.05
    alert = sent_test()
    assert alert.status == "pending"
    assert "timed out" in alert.error


def test_no_row_holds_the_urls_path(webhook):
    webhook.status = 404
    sent_test()
    assert "/hook" not in str(Alert.objects.values().get())
