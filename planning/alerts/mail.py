"""Send an alert as plain text."""

from contextlib import suppress
from email.utils import parseaddr
from smtplib import SMTPRecipientsRefused, SMTPResponseException

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.template.loader import render_to_string
from django.utils.encoding import punycode

from planning.alerts.errors import NotDeliveredError
from planning.models.alerts import Alert


def compose(alert: Alert) -> tuple[str, str]:
    """The subject and the body. An event's template has the subject on its first line."""
    text = render_to_string(f"planning/alerts/{alert.event}.txt", alert.data)
    subject, _, body = text.strip().partition("\n\n")
    return " ".join(subject.split()), body


def mail_alert(alert: Alert) -> None:
    if not settings.EMAIL_HOST:
        raise NotDeliveredError("No mail server is set up: FUELIRP_EMAIL_URL is empty.")
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    headers = {
        "Message-ID": f"<{alert.message_id}@{punycode(domain)}>",
        "Auto-Submitted": "auto-generated",  # so that no out-of-office note comes back
    }
    message = EmailMessage(*compose(alert), to=[alert.recipient], headers=headers)
    connection = get_connection()
    try:
        connection.open()
        connection.send_messages([message])
    except SMTPRecipientsRefused as error:
        raise _refusal(*error.recipients.popitem()[1]) from None
    except SMTPResponseException as error:
        raise _refusal(error.smtp_code, error.smtp_error) from None
    finally:
        with suppress(OSError):  # a message that was accepted is not sent again for a bad goodbye
            connection.close()


def _refusal(code: int, answer: bytes | str) -> NotDeliveredError:
    text = answer.decode(errors="replace") if isinstance(answer, bytes) else answer
    return NotDeliveredError(f"The mail server answered {code}: {' '.join(text.split())}")
