import io
import json

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.solver.engine.builders import scenario_data


@pytest.fixture
def api(admin_user):
    from rest_framework.test import APIClient

    client = APIClient()
    client.force_authenticate(admin_user)
    return client


@pytest.fixture
def command():
    """Run a command in this process, and return its standard output."""

    def run(*arguments):
        output = io.StringIO()
        call_command(*map(str, arguments), stdout=output)
        return output.getvalue()

    return run


@pytest.fixture
def scenario_file(tmp_path):
    def write(**fields):
        path = tmp_path / "scenario.json"
        path.write_text(json.dumps(scenario_data(**fields)))
        return path

    return write


@pytest.fixture
def count_queries():
    def count(client, url):
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
        return len(queries)

    return count
