"""How the site is reached."""

from fuelirp_site.settings.environment import env

DEBUG = env.bool("DEBUG", False)
ALLOWED_HOSTS = env.list("ALLOWED_HOSTS", default=["127.0.0.1", "localhost", "[::1]"])
CSRF_TRUSTED_ORIGINS = env.list("CSRF_TRUSTED_ORIGINS", default=[])

ROOT_URLCONF = "fuelirp_site.urls"
WSGI_APPLICATION = "fuelirp_site.wsgi.application"
