"""Have a worker check the plan in force once for all pages, and again when that is due.

A small network is checked in the request instead, which shows a change at once.
"""

import time
from datetime import timedelta
from hashlib import sha256
from typing import Any

from django.db import Error as DatabaseError
from django.db.models import Count, Max, Sum
from django.utils import timezone
from pydantic import TypeAdapter, ValidationError

from core.timestamps import table_versions
from network import models as network
from planning import models as planning
from planning.forecasting.network_forecast import is_live
from planning.models import Consignment, StoredCheck, TankOutlook, Trip
from planning.plans.in_force.report import CheckReport, make_report
from solver.models import Run
from solver.worker.liveness import is_senior_worker

_SMALL_TRIPS, _SMALL_TANKS = 50, 200
# From one check to the next is this many times as long as the last one took: after a change, after
# new outlooks, and when only time has passed. A run that is being solved lengthens the first two.
_AFTER_CHANGE, _AFTER_OUTLOOKS, _AFTER_NOTHING, _DURING_RUN = 2, 10, 100, 5
_MIN_INTERVAL, _MAX_INTERVAL = timedelta(minutes=1), timedelta(minutes=5)  # if nothing changes
_MAX_AGE = 2 * _MAX_INTERVAL
_FAILED = "The check met an internal error, which is in the worker's log."

# What a check reads. A change to a part, such as a compartment or a stop, touches its owner.
_TABLES: tuple[Any, ...] = (
    *(network.Network, network.Product, network.Depot, network.Station, network.Tank),
    *(network.VehicleType, network.Vehicle, network.SupplyLimit),
    *(network.TravelMatrix, network.RoadSettings, network.RoadFetch),
    *(planning.Plan, planning.Order, planning.Outage, planning.PlanningSettings),
)
_REPORT = TypeAdapter(CheckReport)


def latest_report() -> CheckReport:
    """The newest check that a page can have without waiting."""
    if _is_small():
        return make_report()
    if (stored := StoredCheck.objects.first()) is None:
        return CheckReport()
    try:
        report = _REPORT.validate_python(stored.report)
    except ValidationError:  # another release stored it
        return CheckReport()
    is_recent = timezone.now() - stored.checked_at < _MAX_AGE
    return report if is_recent and stored.basis == _basis() else report.outdated()


def check_if_due() -> None:
    """A worker's chore. One worker does it."""
    if _is_small() or not is_senior_worker():
        return
    # These are read first, so that a change during the check calls for another.
    new = StoredCheck(checked_at=timezone.now(), basis=_basis(), levels_basis=_levels_basis())
    if not _is_due(StoredCheck.objects.defer("report").first(), new):
        return
    started = time.thread_time()

    def store(report: CheckReport) -> None:
        new.report = _REPORT.dump_python(report, mode="json")
        new.seconds = time.thread_time() - started
        new.save()

    try:
        report = make_report()
    except DatabaseError:
        raise
    except Exception:  # the same would happen again at once
        store(CheckReport(unchecked=[_FAILED]))
        raise
    store(report)


def _is_small() -> bool:
    if network.Tank.objects.count() > _SMALL_TANKS:
        return False
    return Trip.objects.to_dispatch().count() + Trip.objects.dispatched().count() <= _SMALL_TRIPS


def _is_due(stored: StoredCheck | None, new: StoredCheck) -> bool:
    if stored is None or stored.checked_at > new.checked_at:
        return True
    age, took = new.checked_at - stored.checked_at, timedelta(seconds=stored.seconds)
    if age >= min(max(_AFTER_NOTHING * took, _MIN_INTERVAL), _MAX_INTERVAL):
        return True
    if (stored.basis, stored.levels_basis) == (new.basis, new.levels_basis):
        return False
    factor = _AFTER_OUTLOOKS if stored.basis == new.basis else _AFTER_CHANGE
    return age >= took * factor * (_DURING_RUN if Run.objects.running().exists() else 1)


def _basis() -> str:
    """A digest that changes with each row that is added, changed or deleted."""
    tables = table_versions(_TABLES)
    # There are many, and one is deleted only with its plan.
    consignments = Consignment.objects.aggregate(Max("updated_at"))
    return _digest(tables, consignments, is_live())


def _levels_basis() -> str:
    return _digest(TankOutlook.objects.aggregate(Count("pk"), Max("as_of"), Sum("level")))


def _digest(*parts: object) -> str:
    return sha256(repr(parts).encode()).hexdigest()
