"""Work a change out without the write lock, and write it if nothing has changed meanwhile."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Generic, ParamSpec, TypeVar

from django.db import transaction
from django.db.models import Count, Max

from access.models import Change
from core.preconditions import conditional_write, require_precondition
from core.transactions import consistent_read
from planning.choices import OPEN_STATES, TripState
from planning.models import Consignment, Trip

_P = ParamSpec("_P")
_T = TypeVar("_T")
Step = Callable[[], object]

ATTEMPTS = 3  # without the lock. One more is made under it, so that every change ends
# The kinds of entry in the change log that are about nothing which a change to a plan reads.
_OTHER_KINDS = "reading", "delivery", "dailysales", "gauge", "run", "user", "group", "token"


@dataclass(frozen=True)
class Pending(Generic[_T]):
    """A change that is worked out: its result, and the quick steps that write it, if any."""

    result: _T
    steps: tuple[Step, ...] = ()

    def then(self, step: Callable[[_T], object]) -> "Pending[_T]":
        """With a last step, which gets the result. What writes nothing, as a dry run, stays so."""
        if not self.steps:
            return self
        return Pending(self.result, (*self.steps, lambda: step(self.result)))

    def after(self, step: Step) -> "Pending[_T]":
        """Like `then`, with a first step."""
        return Pending(self.result, (step, *self.steps)) if self.steps else self

    def write(self) -> _T:
        """Take the steps. The caller holds the transaction."""
        for step in self.steps:
            step()
        return self.result


def optimistic(work_out: Callable[_P, Pending[_T]]) -> Callable[_P, _T]:
    """Turn a function that works out a change into one that makes it, and returns its result.

    The function only reads, and sees one state of the database. It may be called several times, so
    it must read its rows again and leave its arguments as they are.
    """

    @wraps(work_out)
    def change(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        for _ in range(ATTEMPTS):
            with consistent_read():
                version = planning_version()
                require_precondition()
                pending = work_out(*args, **kwargs)
            if not pending.steps:
                return pending.result
            with transaction.atomic():
                if planning_version() == version:
                    with conditional_write():
                        return pending.write()
        with conditional_write():
            return work_out(*args, **kwargs).write()

    return change


def planning_version() -> object:
    """A value that differs after any change to the network, the orders, or open plans and trips.

    The change log has an entry for each, but for a plan that is stored or pruned, and a pin that is
    renewed. The trips and consignments show those.
    """
    logged = Change.objects.exclude(kind__in=_OTHER_KINDS).order_by("-pk").values_list("pk")
    trips = Trip.objects.filter(route__plan__state__in=OPEN_STATES)
    return (
        logged.first(),
        trips.aggregate(Count("pk"), Max("updated_at")),
        Consignment.objects.filter(state=TripState.PLANNED).count(),
    )
