"""Many clients at a real server, while its worker solves and stores a plan."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from django.utils import timezone

from network.models import Reading
from planning.models import Plan
from solver.runs import stop_run
from tests.factories import TankFactory, UserFactory, stored_plan
from tests.faults.runs import assert_whole, ended, in_mid_solve
from tests.processes import eventually

CLIENTS, ROUNDS, READINGS_A_POST = 20, 4, 10


@pytest.mark.django_db(transaction=True)
def test_twenty_clients_get_no_error_and_lose_no_reading(start, command):
    server = start("up", "--port", "0")
    api = server.says(r"Admin: (\S+)/admin/")[1] + "/api/v1"
    plan, tanks = stored_plan(), TankFactory.create_batch(CLIENTS // 4)
    users = UserFactory.create_batch(CLIENTS, may=["add_reading", "view_plan", "view_trip"])
    tokens = [command("create_token", user.username).strip() for user in users]
    run, now = in_mid_solve(), timezone.now()

    def call(client, route, body=None):
        """Raises for any status from 400 on."""
        headers = {"Authorization": f"Bearer {tokens[client]}", "Content-Type": "application/json"}
        request = Request(f"{api}/{route}", body and json.dumps(body).encode(), headers)
        with build_opener(ProxyHandler({})).open(request) as response:
            return json.load(response)

    def reading(client, number):
        tank, level = tanks[client % len(tanks)], number * CLIENTS + client
        at = (now - timedelta(minutes=level)).isoformat()
        return {"station": tank.station.code, "tank": tank.code, "taken_at": at, "level": level}

    def one_round(client, first):
        call(client, "readings/", [reading(client, first + n) for n in range(READINGS_A_POST)])
        assert call(client, "plans/")["results"]
        assert call(client, f"plans/{plan.pk}/document/")["trips"]

    def client_session(client):
        for round_number in range(ROUNDS):
            one_round(client, round_number * READINGS_A_POST)

    with ThreadPoolExecutor(CLIENTS) as pool:
        sessions = [pool.submit(client_session, client) for client in range(CLIENTS)]
        half = CLIENTS * ROUNDS * READINGS_A_POST // 2
        eventually(lambda: Reading.objects.count() >= half or any(s.done() for s in sessions))
        stop_run(run)  # so that its plan is stored in the thick of it
        for session in sessions:
            session.result()
    assert sorted(Reading.objects.values_list("level", flat=True)) == list(range(2 * half))
    assert (ended(run).status, Plan.objects.count()) == ("finished", 2)
    assert_whole()
    assert server.stop() == 0
