import json

import pytest

from core.matrices.models import StoredMatrix
from solver.engine import Options
from solver.models import Run
from solver.runs import queue_run
from solver.scenario_data import to_data, to_text
from tests.factories import stored_plan
from tests.solver.engine.builders import roads, scenario

ROADS = roads([[0, 50, 30], [50.5, 0, 40], [30, None, 0]], minutes=[[0, 1e-7, 1 / 3]] * 3)


@pytest.mark.parametrize("name", ["Città", '"\\u0000"'])
@pytest.mark.parametrize("travel", [ROADS, {}])
def test_the_text_is_the_scenarios_json(name, travel):
    given = scenario(name=name, **travel)
    assert json.loads("".join(to_text(to_data(given), indent=2))) == given.to_json_data()


def test_a_queued_run_has_its_scenario_in_every_form(db):
    given = scenario(**ROADS)
    for _ in range(2):
        queue_run(given, Options())
    assert Run.objects.first().read_scenario() == given
    assert Run.objects.first().scenario == given.to_json_data()
    assert StoredMatrix.objects.count() == 2


def test_a_field_of_the_scenario_is_read_without_the_matrices(db, django_assert_num_queries):
    queue_run(scenario(**ROADS), Options())
    run = Run.objects.without_documents().get()
    with django_assert_num_queries(1):
        assert (run.stored_scenario["unit"], run.time_model) == ("L", "daily")


def test_the_api_gives_the_matrices(api):
    plan = stored_plan(**ROADS)
    for route in (f"runs/{plan.run_id}", f"plans/{plan.pk}"):
        assert api.get(f"/api/v1/{route}/scenario/").json() == scenario(**ROADS).to_json_data()
