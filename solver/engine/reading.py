"""Accept a scenario, or say exactly why not."""

from solver.engine.documents.consistency import find_inconsistencies
from solver.engine.documents.parsing import decode_json, parse
from solver.engine.documents.scenario import Scenario
from solver.engine.errors import DocumentError, InvalidPlanError
from solver.engine.evaluation import evaluate
from solver.engine.problem import Problem


def read_scenario(content: bytes | str) -> Scenario:
    """The scenario in a JSON file's content. Raises `DocumentError`."""
    return parse_scenario(decode_json(content))


def parse_scenario(data: object) -> Scenario:
    """The scenario in decoded JSON. Raises `DocumentError`."""
    scenario = parse(Scenario, data)
    if scenario.fixed_trips:
        accept(scenario)
    elif faults := find_inconsistencies(scenario):  # spares working out all distances
        raise DocumentError(faults)
    return scenario


def accept(scenario: Scenario) -> Problem:
    """The problem that a scenario poses, unless it contradicts itself."""
    problem = Problem(scenario)
    try:
        evaluate(problem, scenario.fixed_trips, list_name="fixed_trips")
    except InvalidPlanError as error:
        raise DocumentError(error.faults) from None
    return problem
