"""The database."""

from fuelirp_site.settings.environment import DATA_DIR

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
