from planning.commitments.notes import WarningKind
from planning.models.consignments import ActualDrop, Consignment, RemovedStop, Replan, TripState
from planning.models.outages import Outage
from planning.models.plans import PlanEdit, PlanState, PlanWarning

__all__ = [
    "ActualDrop",
    "Consignment",
    "Outage",
    "PlanEdit",
    "PlanState",
    "PlanWarning",
    "RemovedStop",
    "Replan",
    "TripState",
    "WarningKind",
]
