"""What happens to a trip on its day: it is dispatched, reported stop by stop, and completed.

Each change reads its rows again: a quick one under the write lock, a slow one by `optimistic`.
"""

from planning.dispatch.completion import complete_trip, report_stop
from planning.dispatch.departure import cancel_trip, dispatch_trip, recall_trip, start_loading
from planning.dispatch.reported import Diversion, ReportedDrop, ReportedLoad

__all__ = [
    "Diversion",
    "ReportedDrop",
    "ReportedLoad",
    "cancel_trip",
    "complete_trip",
    "dispatch_trip",
    "recall_trip",
    "report_stop",
    "start_loading",
]
