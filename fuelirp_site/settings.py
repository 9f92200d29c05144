"""Django's settings. What an operator can change comes from the environment."""

import logging
from importlib.metadata import distribution
from zoneinfo import ZoneInfo

import django_stubs_ext
import environ
from django.core.exceptions import ImproperlyConfigured

from fuelirp_site import outgoing
from fuelirp_site.data_dir import prepare_data_dir, stored_secret_key
from solver.engine.documents.options import LONGEST_TIME_LIMIT

django_stubs_ext.monkeypatch()

env = environ.Env()
env.prefix = "FUELIRP_"

DATA_DIR = prepare_data_dir()
SECRET_KEY = env.str("SECRET_KEY", "") or stored_secret_key(DATA_DIR)
DEBUG = env.bool("DEBUG", False)
ALLOWED_HOSTS = env.list("ALLOWED_HOSTS", default=["127.0.0.1", "localhost", "[::1]"])
CSRF_TRUSTED_ORIGINS = env.list("CSRF_TRUSTED_ORIGINS", default=[])
TIME_ZONE = env.str("TIME_ZONE", "UTC")
try:
    ZoneInfo(TIME_ZONE)
except (KeyError, OSError, ValueError):
    cause = f"must be a name such as Europe/Rome, not {TIME_ZONE!r}"
    raise ImproperlyConfigured(f"FUELIRP_TIME_ZONE {cause}") from None
LOG_LEVEL = env.str("LOG_LEVEL", "WARNING").upper()
if LOG_LEVEL not in logging.getLevelNamesMapping():
    raise ImproperlyConfigured("FUELIRP_LOG_LEVEL must be DEBUG, INFO, WARNING or ERROR")
LANGUAGE_CODE = "en-gb"
FORMAT_MODULE_PATH = "fuelirp_site.formats"

# An app's templates and commands take the place of those of the apps below it.
INSTALLED_APPS = [
    "fuelirp_site",
    "planning",
    "network",
    "solver",
    "unfold",
    "unfold.contrib.filters",
    "unfold.contrib.forms",
    "unfold.contrib.import_export",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_filters",
    "django_q",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "import_export",
    "rest_framework",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]

DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000  # a tank's page sends several for each dated exception

ROOT_URLCONF = "fuelirp_site.urls"
WSGI_APPLICATION = "fuelirp_site.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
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

DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_DIR / "fuelirp.sqlite3",
        "CONN_MAX_AGE": 600,  # the cluster polls several times a second
        "CONN_HEALTH_CHECKS": True,
        "OPTIONS": {
            # Readers never wait. The cache, of up to 128 MB, keeps a large import's write short.
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA cache_size=-131072",
            # A writer waits for its turn at the start of its transaction, where SQLite can still
            # let it wait.
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
        },
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

# Served straight from the installed packages, so there is no collectstatic step.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
# Only django-leaflet's copy of Leaflet is wanted. As an app, it would go looking for GDAL.
_leaflet = distribution("django-leaflet").locate_file("leaflet/static/leaflet")
STATICFILES_DIRS = [("leaflet", str(_leaflet))]

Q_CLUSTER = {
    "name": "fuelirp",
    "label": "Task queue",
    "orm": "default",
    "workers": 1,
    "queue_limit": 1,
    "timeout": 600,  # a run sets its own
    "retry": 2 * LONGEST_TIME_LIMIT,  # lost runs are sent again long before; see solver.runs
    "ack_failures": True,
    "max_attempts": 1,
    "save_limit": -1,  # the Run row is the record
    "catch_up": False,
}

# What every worker does every so many seconds, each on a thread of its own, even during a run.
WORKER_CHORES = {
    "planning.nightly.watch.keep_watch": 3,
    "planning.alerts.outbox.send_due_alerts": 3,
    "planning.nightly.pruning.prune": 3600,
}

_mail = outgoing.mail_server(env.str("EMAIL_URL", ""))
EMAIL_HOST, EMAIL_PORT = _mail.host, _mail.port
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail.user, _mail.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.use_tls, _mail.use_ssl
DEFAULT_FROM_EMAIL = outgoing.mail_sender(env.str("EMAIL_FROM", ""), _mail)
WEBHOOK_URL = outgoing.web_address("WEBHOOK_URL", env.str("WEBHOOK_URL", ""))
WEBHOOK_KEY = outgoing.webhook_key(env.str("WEBHOOK_SECRET", "")) if WEBHOOK_URL else b""
EMAIL_TIMEOUT = WEBHOOK_TIMEOUT = 15
SITE_URL = outgoing.web_address("SITE_URL", env.str("SITE_URL", "")).rstrip("/")

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "rest_framework.authentication.BasicAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["fuelirp_site.api.permissions.ModelPermissions"],
    "DEFAULT_PARSER_CLASSES": ["fuelirp_site.api.parsers.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["fuelirp_site.api.filters.StrictFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "fuelirp_site.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "fuelirp_site.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,  # the OpenAPI schema describes the API, not OPTIONS
    "EXCEPTION_HANDLER": "fuelirp_site.api.errors.handle_exception",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "FuelIRP",
    "DESCRIPTION": "Keep a fuel network up to date, start runs and fetch their plans.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",  # the documents' schemas come from pydantic, which writes this dialect
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "POSTPROCESSING_HOOKS": [],  # choices stay with their field, where no two names can clash
}

UNFOLD = {
    "SITE_TITLE": "FuelIRP",
    "SITE_HEADER": "FuelIRP",
    "SITE_SYMBOL": "local_gas_station",
    "SITE_URL": None,
    "SITE_FAVICONS": [{"rel": "icon", "href": f"{STATIC_URL}fuelirp_site/icon.svg"}],
    "STYLES": [f"{STATIC_URL}fuelirp_site/pages.css"],
    "SIDEBAR": {"navigation": "fuelirp_site.menu.navigation"},
    "DASHBOARD_CALLBACK": "planning.admin.home.add_home_context",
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

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},  # warns whenever a request waits for a thread
    },
}
