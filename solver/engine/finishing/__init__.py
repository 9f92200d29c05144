"""The last changes to a method's plan. They leave its stops alone, and serve nobody worse."""

from solver.engine.control import UNLIMITED, Control
from solver.engine.evaluation import Evaluation, evaluate
from solver.engine.finishing.editor import PlanEditor
from solver.engine.finishing.orders import fill_orders
from solver.engine.finishing.start_times import start_later
from solver.engine.finishing.top_up import top_up
from solver.engine.memory import without_collection

__all__ = ["finish"]


@without_collection()
def finish(plan: Evaluation, control: Control = UNLIMITED) -> Evaluation:
    """Fill up orders, top up if the scenario asks for it, and load no earlier than is needed.

    Orders and times are dealt with day by day, for as long as the control has time.
    """
    editor = PlanEditor(plan)
    fill_orders(editor, control)
    if until := plan.problem.scenario.top_up_until:
        top_up(editor, until)
    if plan.problem.has_added_fields:
        start_later(editor, control)
    return evaluate(plan.problem, editor.trips, earlier=plan)
