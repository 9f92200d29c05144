"""The site's settings, on a data directory that is thrown away."""

import os
import tempfile

_data_dir = tempfile.TemporaryDirectory(prefix="fuelirp-tests-")
os.environ["FUELIRP_DATA_DIR"] = _data_dir.name
os.environ["FUELIRP_EMAIL_URL"] = os.environ["FUELIRP_WEBHOOK_URL"] = ""  # alert no real receiver

from fuelirp_site.settings import *  # noqa: E402, F403
from fuelirp_site.settings import DATA_DIR, DATABASES  # noqa: E402

# In a file, so that threads lock it as they do in production.
DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
