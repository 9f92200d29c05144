"""Django's settings, by subject. What an operator can change is in the environment."""

import logging
import os
from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import django_stubs_ext
from django.core.exceptions import ImproperlyConfigured

from fuelirp_site import alert_urls, environment
from fuelirp_site.databases import postgresql, sqlite
from solver.engine import MAX_TIME_LIMIT

django_stubs_ext.monkeypatch()

# An app's commands take the place of those of the apps below it.
INSTALLED_APPS = [
    "fuelirp_site",
    "planning",
    "network",
    "solver",
    "unfold",
    "django.contrib.admin",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "access",
    "core.matrices",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "django_q",
]

# The data directory, secret key and time zone.
DATA_DIR = environment.prepare_data_dir()
SECRET_KEY = environment.text("SECRET_KEY") or environment.stored_secret_key(DATA_DIR)
TIME_ZONE = environment.text("TIME_ZONE", "UTC")
try:
    ZoneInfo(TIME_ZONE)
except (KeyError, OSError, ValueError):
    cause = f"must be a name such as Europe/Rome, not {TIME_ZONE!r}"
    raise ImproperlyConfigured(f"FUELIRP_TIME_ZONE {cause}") from None

# The database: PostgreSQL if there is a DATABASE_URL, else a file in the data directory.
_url = os.environ.get("DATABASE_URL")
DATABASES = {"default": postgresql(_url) if _url else sqlite(DATA_DIR / "fuelirp.sqlite3")}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Host names, HTTPS and middleware.
DEBUG = environment.switch("DEBUG")
ALLOWED_HOSTS = environment.items("ALLOWED_HOSTS", "127.0.0.1, localhost, [::1]")
CSRF_TRUSTED_ORIGINS = environment.items("CSRF_TRUSTED_ORIGINS")

# For a site that is reached only through a proxy that speaks TLS.
HTTPS = environment.switch("HTTPS")
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if HTTPS else 0
SECURE_REDIRECT_EXEMPT = ["^healthz$"]  # a monitor on this machine may ask the server itself

MIDDLEWARE = [
    "fuelirp_site.middleware.content_security_policy",  # first, to cover static files and errors
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "access.middleware.reject_nul",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "access.middleware.set_change_author",
    "access.middleware.remember_browsers",
    "network.display_units.cache_display_units",
    "fuelirp_site.middleware.send_drivers_to_their_trips",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]

ROOT_URLCONF = "fuelirp_site.urls"
WSGI_APPLICATION = "fuelirp_site.wsgi.application"

# Authentication, and limits on requests.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000  # a tank's page sends several for each dated exception

API_REQUESTS_PER_MINUTE = environment.limit("API_REQUESTS_PER_MINUTE", 12_000)
MAX_QUEUED_RUNS = environment.limit("MAX_QUEUED_RUNS", 250)

AUTHENTICATION_BACKENDS = ["access.backends.PasswordBackend"]
SESSION_ENGINE = "access.sessions"
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

# The API and its schema.
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "access.api.authentication.BearerAuthentication",
        "access.api.authentication.BasicAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["access.permissions.ModelPermissions"],
    "DEFAULT_THROTTLE_CLASSES": ["access.api.throttling.UserThrottle"],
    "DEFAULT_PARSER_CLASSES": ["planning.api.parsers.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["core.api.filters.StrictFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "core.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "fuelirp_site.openapi.Schema",
    "DEFAULT_METADATA_CLASS": None,  # the OpenAPI schema describes the API, not OPTIONS
    "EXCEPTION_HANDLER": "planning.api.errors.handle_planning_exception",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "FuelIRP",
    "DESCRIPTION": "Keep a fuel network up to date, start runs and fetch their plans. An edit that"
    " carries back the `updated_at` of its row is refused if the row has changed since.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",  # the documents' schemas come from pydantic, which writes this dialect
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "GET_LIB_DOC_EXCLUDES": "fuelirp_site.openapi.undescribed_bases",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    # Without the usual hook, choices stay with their field, where no two names can clash.
    "POSTPROCESSING_HOOKS": [
        "fuelirp_site.openapi.postprocess",
        "fuelirp_site.openapi.describe_defaults",
    ],
}

# The admin's pages: templates, formats, static files and looks.
LANGUAGE_CODE = "en-gb"
FORMAT_MODULE_PATH = "fuelirp_site.formats"

# A checkout has the templates beside the packages. The wheel has them inside this one.
_site = Path(__file__).resolve().parent
_templates = (_site if (_site / "templates" / "admin").is_dir() else _site.parent) / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_templates],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

# Served straight from the installed packages, so there is no collectstatic step.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
# Only django-leaflet's copy of Leaflet is wanted. As an app, it would go looking for GDAL.
_leaflet = distribution("django-leaflet").locate_file("leaflet/static/leaflet")
STATICFILES_DIRS = [("leaflet", str(_leaflet))]

UNFOLD = {
    "SITE_TITLE": "FuelIRP",
    "SITE_HEADER": "FuelIRP",
    "SITE_SYMBOL": "local_gas_station",
    "SITE_URL": None,
    "SITE_FAVICONS": [{"rel": "icon", "href": f"{STATIC_URL}fuelirp_site/icon.svg"}],
    "STYLES": [f"{STATIC_URL}fuelirp_site/pages.css", f"{STATIC_URL}planning/marks.css"],
    "SIDEBAR": {"navigation": "fuelirp_site.menu.navigation"},
    "TABS": "fuelirp_site.menu.tabs",
    "DASHBOARD_CALLBACK": "planning.admin.dashboard.dashboard_context",
    "COLORS": {
        "primary": {
            str(shade): f"oklch({lightness}% {chroma} 235)"
            for shade, lightness, chroma in [
                *[(50, 97, 0.014), (100, 94, 0.028), (200, 89, 0.055), (300, 81, 0.095)],
                *[(400, 72, 0.13), (500, 63, 0.135), (600, 53, 0.12), (700, 46, 0.105)],
                *[(800, 40, 0.09), (900, 35, 0.075), (950, 27, 0.06)],
            ]
        }
    },
}

# The task queue, and the workers' periodic chores.
_redis = environment.text("REDIS_URL")
if _redis and not _redis.startswith(("redis://", "rediss://", "unix://")):
    raise ImproperlyConfigured("FUELIRP_REDIS_URL must be like redis://:PASSWORD@HOST:PORT/0")

_database_broker = {"orm": "default", "broker_class": "solver.worker.queue.DatabaseBroker"}
Q_CLUSTER: dict[str, Any] = {
    "name": "fuelirp",
    "label": "Task queue",
    **({"redis": _redis} if _redis else _database_broker),
    "scheduler": False,  # a chore calls it
    "workers": 1,
    "queue_limit": 1,
    "timeout": 600,  # a run sets its own
    "retry": 2 * MAX_TIME_LIMIT,  # lost runs are sent again long before; see solver.runs
    "ack_failures": True,
    "max_attempts": 1,
    "save_limit": -1,  # the Run row is the record
    "catch_up": False,
}

# Seconds between calls. Every worker runs each chore on its own thread, even during a run.
WORKER_CHORES = {
    "solver.worker.queue.send_scheduled_tasks": 30,
    "planning.nightly.watchdog.check_nights": 3,
    "planning.alerts.outbox.send_due_alerts": 3,
    "network.gauges.schedule.poll_due_gauges": 2,
    "planning.plans.in_force.stored_check.check_if_due": 2,
    "network.roads.fetching.resend_lost_fetch": 30,
    "planning.forecasting.outlook_chore.keep_outlooks": 1,
    "planning.forecasting.network_replay.replay_if_due": 30,
    "planning.scenarios.demo.advance_demo": 300,
    "planning.nightly.pruning.prune": 3600,
    "core.matrices.models.delete_unused_matrices": 3600,
    "planning.nightly.thinning.thin_readings": 600,
}

# The mail server and the webhook for alerts.
_mail = alert_urls.mail_server(environment.text("EMAIL_URL"))
EMAIL_HOST, EMAIL_PORT = _mail.host, _mail.port
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail.user, _mail.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.use_tls, _mail.use_ssl
DEFAULT_FROM_EMAIL = alert_urls.mail_sender(environment.text("EMAIL_FROM"), _mail)
WEBHOOK_URL = alert_urls.web_address("WEBHOOK_URL", environment.text("WEBHOOK_URL"))
WEBHOOK_KEY = alert_urls.webhook_key(environment.text("WEBHOOK_SECRET")) if WEBHOOK_URL else b""
EMAIL_TIMEOUT = WEBHOOK_TIMEOUT = 15
SITE_URL = alert_urls.web_address("SITE_URL", environment.text("SITE_URL")).rstrip("/")

# The log, which goes to standard error.
LOG_LEVEL = environment.text("LOG_LEVEL", "WARNING").upper()
if LOG_LEVEL not in logging.getLevelNamesMapping():
    raise ImproperlyConfigured("FUELIRP_LOG_LEVEL must be DEBUG, INFO, WARNING or ERROR")

DEFAULT_EXCEPTION_REPORTER_FILTER = "fuelirp_site.error_reports.ReporterFilter"
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s%(run)s: %(message)s"}},
    "filters": {"run": {"()": "solver.logs.RunFilter"}},
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["run"]}
    },
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        "django.db.backends": {"level": "INFO"},  # below that, it logs the values in each query
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},  # warns whenever a request waits for a thread
    },
}
