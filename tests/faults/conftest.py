import pytest
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.db import connections

from fuelirp_site.databases import postgresql as settings_for
from tests.servers import PostgreSql, running


@pytest.fixture
def postgresql(django_db_blocker, monkeypatch):
    """A server that the test may crash. Meanwhile, it is Django's database."""
    usual = connections["default"]
    with running(PostgreSql) as server, django_db_blocker.unblock():
        own = connections.configure_settings({"default": settings_for(server.url)})
        monkeypatch.setitem(connections.settings, "default", own["default"])
        connections["default"] = connections.create_connection("default")
        try:
            yield server
        finally:
            connections["default"].close()
            connections["default"] = usual
            ContentType.objects.clear_cache()


@pytest.fixture
def migrated_postgresql(postgresql):
    call_command("migrate", verbosity=0)
    return postgresql
