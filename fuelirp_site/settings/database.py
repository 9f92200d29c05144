"""The database: PostgreSQL if there is a DATABASE_URL, else a file in the data directory."""

import os

from fuelirp_site.databases import postgresql, sqlite
from fuelirp_site.settings.environment import DATA_DIR

_url = os.environ.get("DATABASE_URL")
DATABASES = {"default": postgresql(_url) if _url else sqlite(DATA_DIR / "fuelirp.sqlite3")}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
