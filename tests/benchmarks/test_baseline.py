import pytest

from benchmarks import baseline
from solver.engine import Options, UnsupportedError
from solver.engine.thesis.instances import table8
from tests.solver.engine.cases import CASES

BRIEFLY = Options(time_limit=0.2)
BY_NAME = {case.name: case for case in CASES}


def test_deliveries_come_as_late_as_they_can():
    assert baseline.plan(table8(), BRIEFLY).costs.holding == pytest.approx(946.665)


@pytest.mark.parametrize("name", ["no-trailer", "closed-day", "one-way-roads", "nothing-needed"])
def test_a_case_that_it_can_express_reaches_its_optimum(name):
    case = BY_NAME[name]
    assert baseline.plan(case.scenario, BRIEFLY).costs.total == case.cost


@pytest.mark.parametrize("name", ["two-depots", "too-few-trucks"])
def test_a_case_that_it_cannot_express_is_refused(name):
    with pytest.raises(UnsupportedError, match="vehicle_types"):
        baseline.plan(BY_NAME[name].scenario, BRIEFLY)
