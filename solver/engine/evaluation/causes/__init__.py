"""Why a tank is short or an order unfilled, and what the dispatcher can change."""

import numpy as np

from solver.engine.control import UNLIMITED, Control
from solver.engine.documents.plan import Shortfall, UnfilledOrder
from solver.engine.evaluation.causes.diagnosis import Diagnosis
from solver.engine.evaluation.causes.transport import Transport
from solver.engine.evaluation.causes.wording import date_text
from solver.engine.evaluation.evaluator import Evaluation
from solver.engine.evaluation.landings import landings_in_transit
from solver.engine.evaluation.stock import group_by_tank

__all__ = ["explain"]


def explain(
    plan: Evaluation, control: Control = UNLIMITED
) -> tuple[list[Shortfall], list[UnfilledOrder]]:
    """List each day on which a tank is short, and each unfilled order, with the cause.

    Where the control has no time for a day, a tank's last cause stands in for that day's.
    """
    problem, levels = plan.problem, plan.levels
    if not (levels.shortfall.any() or plan.fulfilment.lacking):
        return [], []
    transport = Transport(plan)
    landings = group_by_tank([*plan.landings, *landings_in_transit(problem)])
    shortfalls, unfilled = [], []
    for tank in np.flatnonzero(levels.shortfall.any(axis=1)).tolist():
        diagnosis = Diagnosis(plan, transport, tank, landings[tank])
        stand_in = None
        for day in np.flatnonzero(levels.shortfall[tank]).tolist():
            if stand_in is None or control.has_time_for(day):
                cause, reason = diagnosis.explain_shortfall(day)
                when = date_text(problem, day)
                stand_in = cause, f"Time ran out before this day was examined. For {when}: {reason}"
            else:
                cause, reason = stand_in
            shortfalls.append(
                Shortfall(
                    station=problem.stations[problem.tank_station[tank]].code,
                    tank=problem.tanks[tank].code,
                    day=day + 1,
                    quantity=round(float(levels.shortfall[tank, day]), 6),
                    unmet=round(float(levels.unmet[tank, day]), 6),
                    cause=cause,
                    reason=reason,
                )
            )
    for order, lacking in plan.fulfilment.lacking.items():
        tank, code = problem.orders[order].tank, problem.scenario.orders[order].code
        diagnosis = Diagnosis(plan, transport, tank, landings[tank], order)
        cause, reason = diagnosis.explain_order(order, control)
        unfilled.append(
            UnfilledOrder(order=code, quantity=round(lacking, 6), cause=cause, reason=reason)
        )
    return shortfalls, unfilled
