"""The site's settings, on a data directory that is thrown away.

With a DATABASE_URL, the tests make a database of their own on that server.
"""

import os
import tempfile

_data_dir = tempfile.TemporaryDirectory(prefix="fuelirp-tests-")
os.environ["FUELIRP_DATA_DIR"] = _data_dir.name
# Alert no real receiver, and feed no real queue.
os.environ.update(FUELIRP_EMAIL_URL="", FUELIRP_WEBHOOK_URL="", FUELIRP_REDIS_URL="")
os.environ.setdefault("DATABASE_URL", os.environ.get("FUELIRP_TEST_SERVER_URL", ""))

from fuelirp_site.settings import *  # noqa: E402, F403
from fuelirp_site.settings import DATA_DIR, DATABASES  # noqa: E402

# A command that a test starts must not reach the URL's own database. Parallel tests need the URL.
os.environ["FUELIRP_TEST_SERVER_URL"] = os.environ.pop("DATABASE_URL")

if not os.environ["FUELIRP_TEST_SERVER_URL"]:
    # In a file, so that threads lock it as they do in production.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
    DATABASES["default"]["OPTIONS"]["cached_statements"] = 4096  # tests repeat each other's
WHITENOISE_AUTOREFRESH = True  # or each test client would begin by listing all static files
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
API_REQUESTS_PER_MINUTE = 10**9  # or counting them would add a query to some test now and then
