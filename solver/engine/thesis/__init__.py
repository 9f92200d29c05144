"""The method of Wernekinck (2015), after Vidović, Popović and Ratković (2014).

Each stage has a file, which cites the thesis's sections, equations and tables. Start at method.py.
"""

from collections.abc import Sequence

from solver.engine.control import Control
from solver.engine.documents.options import Options
from solver.engine.documents.trip import Trip
from solver.engine.outcome import Outcome
from solver.engine.problem import Problem


def run(problem: Problem, options: Options, control: Control, start: Sequence[Trip]) -> Outcome:
    """Plan by the thesis's method. It always begins at its relaxed MIP, so it takes no `start`."""
    # On demand, so that generating an instance loads neither PuLP nor HiGHS.
    from solver.engine.thesis.method import plan

    return plan(problem, options.thesis, control)
