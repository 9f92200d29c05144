"""The stations as they really are, and a dispatcher who knows FuelIRP only by its API."""

import time
from datetime import UTC, datetime, timedelta

from django.utils import timezone

from tests.processes import PATIENCE_SECONDS


def local(moment):
    return timezone.make_aware(datetime.fromisoformat(moment)).astimezone(UTC)


class World:
    """Each station has one tank, T1. It fails the test if one runs dry or overflows."""

    def __init__(self, clock, start, levels, daily_sales, capacity):
        self.clock, self.now = clock, local(start)
        self.levels, self.daily_sales, self.capacity = dict(levels), daily_sales, capacity
        clock.set(self.now)

    def go_to(self, moment):
        then = local(moment)
        assert then >= self.now
        for station, sales in self.daily_sales.items():
            self.levels[station] -= sales * ((then - self.now) / timedelta(days=1))
            assert self.levels[station] > 0, f"{station} is dry at {moment}"
        self.now = then
        self.clock.set(then)

    def unload(self, station, quantity):
        self.levels[station] += quantity
        assert self.levels[station] <= self.capacity, f"{station} overflows"

    def readings(self):
        return [
            {"station": station, "tank": "T1", "taken_at": self.now, "level": round(level)}
            for station, level in self.levels.items()
        ]


class Dispatcher:
    def __init__(self, api, cluster):
        self.api, self.cluster = api, cluster

    def get(self, route):
        answer = self.send("get", route)
        return answer.get("results", answer)

    def post(self, route, body=None):
        return self.send("post", route, body)

    def send(self, method, route, body=None):
        response = getattr(self.api, method)(f"/api/v1/{route}", body)
        assert response.status_code < 300, response.text
        return response.json()

    def wait_for(self, route, condition=bool):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition(answer := self.get(route)):
            assert self.cluster.poll() is None
            assert time.monotonic() < deadline, answer
            time.sleep(0.05)
        return answer

    def night(self, date):
        [night] = self.wait_for(f"nights/?date={date}", lambda rows: rows and rows[0]["ended_at"])
        return night

    def replan(self):
        run = self.post("runs/")
        return self.wait_for(f"runs/{run['id']}/", lambda run: run["ended_at"])["plan"]

    def plan_in_force(self):
        [plan] = self.get("plans/?state=approved")
        return plan["id"]

    def trips(self, date, state="planned"):
        return self.get(f"trips/?plan_state=approved&date={date}&state={state}")


def drive(world, dispatcher, trips, share=1):
    """Live through these trips, which bring that share of their loads, and report them."""
    steps = []
    for trip in trips:
        if trip["state"] == "planned":
            steps.append((trip["loading"], 0, trip, None))
        steps += [(stop["departure"], 1, trip, stop) for stop in trip["stops"]]
        steps.append((trip["arrival"], 2, trip, None))
    for clock, step, trip, stop in sorted(steps, key=lambda step: step[:2]):
        world.go_to(f"{trip['date']} {clock}")
        if step == 0:
            dispatcher.post(f"trips/{trip['id']}/dispatch/")
        elif step == 1:
            world.unload(stop["station"], share * sum(drop["quantity"] for drop in stop["drops"]))
        else:
            drops = [
                {"compartment": drop["compartment"], "quantity": share * drop["quantity"]}
                for stop in trip["stops"]
                for drop in stop["drops"]
            ]
            dispatcher.post(f"trips/{trip['id']}/complete/", {"drops": drops})
