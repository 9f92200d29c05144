"""The warnings that follow from a plan's trips."""

from collections.abc import Sequence

from core.formatting import format_day
from planning.clock import to_datetime
from planning.datatypes.warnings import WarningKind
from planning.models import Plan, PlanWarning, Trip
from solver.engine import LateTank


def warn_of_run_outs(plan: Plan, late: Sequence[LateTank]) -> None:
    """Replace a live plan's warnings of the tanks that run dry before their trucks come."""
    plan.warnings.filter(kind=WarningKind.RUNS_DRY).delete()
    PlanWarning.objects.bulk_create(run_out_warning(plan, tank) for tank in late)


def warn_of_lost_fuel(plan: Plan, cancelled: Trip) -> None:
    """Warn that a trip is cancelled, whose fuel the plan's scenario still has."""
    kind, key = WarningKind.TRIP_COUNTED, str(cancelled.consignment_id)
    plan.warnings.filter(kind=kind, trip_key=key).delete()
    message = (
        f"The {cancelled.spec()} has been cancelled. This plan counted on its fuel, so it may"
        " leave those tanks short. Plan again."
    )
    plan.warnings.create(kind=kind, message=message, trip_key=key)
    plan.save(update_fields=["updated_at"])


def run_out_warning(plan: Plan, late: LateTank) -> PlanWarning:
    def format_time(clock: str) -> str:
        when = to_datetime(plan.start_date, clock)
        return f"{when:%H:%M} on {format_day(when)}"

    truck = "No truck comes in time"
    if late.served_at:
        truck = f"Its truck comes at {format_time(late.served_at)}"
    return PlanWarning(
        plan=plan,
        kind=WarningKind.RUNS_DRY,
        station=late.station,
        tank=late.tank,
        runs_out_at=to_datetime(plan.start_date, late.runs_out_at),
        message=f"Tank {late.tank} of {late.station} runs dry at about"
        f" {format_time(late.runs_out_at)}. {truck}.",
    )
