from functools import cache

import pytest
from django.contrib import admin
from django.contrib.auth.models import User
from django.db import transaction
from django.template.response import SimpleTemplateResponse
from django.test import Client
from drf_spectacular.generators import SchemaGenerator

from tests.access.expectations import ANYBODY, who_may
from tests.access.people import browser_of, member, program_of
from tests.access.routes import Request, every_request
from tests.rows import add_a_row_of_each_kind

pytestmark = pytest.mark.django_db

QUICK_ROLES = {"anonymous", "viewer", "driver"}  # those that are refused most


@pytest.fixture(autouse=True)
def _be_quick(monkeypatch):
    """Drawing pages, and reading the same permissions again, would take most of the time."""
    monkeypatch.setattr(User, "has_perm", cache(User.has_perm))
    monkeypatch.setattr(User, "has_module_perms", cache(User.has_module_perms))
    monkeypatch.setattr(SimpleTemplateResponse, "rendered_content", "")
    monkeypatch.setattr(admin.site, "each_context", lambda request: {})
    monkeypatch.setattr(SchemaGenerator, "get_schema", lambda *args, **kwargs: {})


def is_let_in(client, request):
    """None if the route does not take the method."""
    cookies = client.cookies.output(header="")
    with transaction.atomic():
        kind = "application/json" if "/api/" in request.path else "text/plain"
        response = client.generic(request.method, request.path, "{}", kind)
        transaction.set_rollback(True)
    client.cookies.clear()
    client.cookies.load(cookies)  # one of the routes logs out
    if response.get("Location") == f"{request.path}1/change/":  # settings have no list
        return is_let_in(client, Request("GET", response["Location"], request.name))
    if response.status_code == 405:
        return None
    is_sent_to_login = response.get("Location", "").startswith("/admin/login/")
    is_sent_away = request.name == "logout" and response.get("Location") == "/admin/"
    return not (response.status_code in (401, 403) or is_sent_to_login or is_sent_away)


def is_switched_off(request, admin_client):
    """Django makes these for every model, also where nobody at all may use them."""
    is_djangos = request.name.endswith(("_add", "_change", "_delete", "autocomplete"))
    return is_djangos and not is_let_in(admin_client, request)


@pytest.mark.parametrize(
    "role",
    [
        pytest.param(role, marks=() if role in QUICK_ROLES else pytest.mark.slow)
        for role in sorted(ANYBODY)
    ],
)
def test_each_role_gets_in_where_it_should_and_nowhere_else(role, admin_client):
    add_a_row_of_each_kind()
    browser = program = Client()
    if role != "anonymous":
        user = member(role, "walker")
        browser, program = browser_of(user), program_of(user)
    wrong = []
    for request in every_request():
        takes_token = request.path.startswith(("/api/", "/metrics")) and request.name != "docs"
        got_in = is_let_in(program if takes_token else browser, request)
        if got_in not in (None, role in who_may(request)) and (
            got_in or not is_switched_off(request, admin_client)
        ):
            wrong.append(f"{'let in' if got_in else 'refused'}: {' '.join(request)}")
    assert not wrong, "\n".join(wrong)


def test_the_walk_finds_custom_pages_and_writes():
    found = {(request.method, request.name) for request in every_request()}
    assert {("POST", "planning_plan_approve"), ("DELETE", "station-detail")} <= found


@pytest.mark.parametrize("path", ["/api/v1/invoices/", "/admin/planning/invoice/", "/invoices"])
def test_a_route_without_an_expectation_fails(path):
    with pytest.raises(AssertionError, match="State who may"):
        who_may(Request("GET", path, "planning_invoice_changelist"))
