"""Where alerts go."""

from fuelirp_site import outgoing
from fuelirp_site.settings.environment import env

_mail = outgoing.mail_server(env.str("EMAIL_URL", ""))
EMAIL_HOST, EMAIL_PORT = _mail.host, _mail.port
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail.user, _mail.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.use_tls, _mail.use_ssl
DEFAULT_FROM_EMAIL = outgoing.mail_sender(env.str("EMAIL_FROM", ""), _mail)
WEBHOOK_URL = outgoing.web_address("WEBHOOK_URL", env.str("WEBHOOK_URL", ""))
WEBHOOK_KEY = outgoing.webhook_key(env.str("WEBHOOK_SECRET", "")) if WEBHOOK_URL else b""
EMAIL_TIMEOUT = WEBHOOK_TIMEOUT = 15
SITE_URL = outgoing.web_address("SITE_URL", env.str("SITE_URL", "")).rstrip("/")
