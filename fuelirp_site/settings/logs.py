"""The log, which goes to standard error."""

import logging

from django.core.exceptions import ImproperlyConfigured

from fuelirp_site import variables

LOG_LEVEL = variables.text("LOG_LEVEL", "WARNING").upper()
if LOG_LEVEL not in logging.getLevelNamesMapping():
    raise ImproperlyConfigured("FUELIRP_LOG_LEVEL must be DEBUG, INFO, WARNING or ERROR")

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
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},  # warns whenever a request waits for a thread
    },
}
