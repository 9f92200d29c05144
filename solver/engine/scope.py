"""How a method says that it cannot honour some fields of a scenario."""

from collections.abc import Iterable

from solver.engine.documents.parsing import place_of
from solver.engine.errors import Fault, UnsupportedError
from solver.engine.problem import Problem

# The path to a field, and what the method needs or does instead.
Finding = tuple[tuple[str | int, ...], str]


def refuse(problem: Problem, method: str, findings: Iterable[Finding]) -> None:
    """Raise `UnsupportedError` if there is any finding."""
    if faults := [
        Fault(place_of(problem.scenario, path), f"the {method} method {cause}; use the auto method")
        for path, cause in findings
    ]:
        raise UnsupportedError(faults)
