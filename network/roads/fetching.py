"""Decide when distances are fetched: for a plan that needs them now, or by the worker ahead."""

import math
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone
from django_q.tasks import async_task

from network.choices import DistanceSource
from network.models import (
    Depot,
    Place,
    RoadBlock,
    RoadFetch,
    RoadSettings,
    RoadShape,
    Station,
    TravelMatrix,
)
from network.roads.distances import PlaceDistances
from network.roads.geometry import Floats
from network.roads.osrm import OutOfTimeError, RoadError

_INTERACTIVE_SECONDS = 15
# After a turn of fetching, the worker lets waiting runs go first. A turn is longer than one
# request may take, so it either makes progress or fails.
_TURN_SECONDS = 40
_SILENCE_LIMIT = timedelta(seconds=_TURN_SECONDS + 20)
_CRASHED = "The worker met an internal error while fetching. Its log has the details."


class RoadStatus(NamedTuple):
    source: DistanceSource
    percent_fetched: int | None = None
    is_fetching: bool = False
    problems: Sequence[str] = ()


def current_source(settings: RoadSettings) -> DistanceSource:
    if TravelMatrix.objects.exists():
        return DistanceSource.MATRIX
    return DistanceSource.ROUTER if settings.router else DistanceSource.STRAIGHT_LINES


def all_places() -> list[Place]:
    return [*Depot.objects.all(), *Station.objects.all()]


def road_matrices(
    settings: RoadSettings, places: Sequence[Place], *, interactive: bool, ask_router: bool
) -> dict[str, Floats]:
    """Return the km and minutes between the places, or raise `RoadError`.

    If `interactive`, it fetches for some seconds only, and leaves the rest to the worker.
    """
    distances = PlaceDistances(settings, places)
    if not distances.cache.is_known.all():
        if not ask_router:
            raise RoadError("Some road distances have not been fetched yet.")
        try:
            _fetch(distances, seconds=_INTERACTIVE_SECONDS if interactive else math.inf)
        except OutOfTimeError:
            start_fetching()
            raise RoadError(
                f"After {_INTERACTIVE_SECONDS} s the router at {settings.router} has given"
                f" {_percent(distances)}% of the distances. The worker goes on asking it."
                " Plan again when the road settings show that all are fetched."
            ) from None
    distances.refuse_cut_off_stations()
    return distances.matrices()


@transaction.atomic
def start_fetching(*, refresh: bool = False) -> None:
    """Have the worker fetch what is missing, or everything. Old figures are used meanwhile."""
    if refresh:
        RoadBlock.objects.update(is_stale=True)
        RoadShape.objects.all().delete()
    is_needed = current_source(RoadSettings.load()) == DistanceSource.ROUTER
    RoadFetch(is_under_way=is_needed).save()
    if is_needed:
        transaction.on_commit(_send_task, robust=True)


def fetch_in_background() -> None:
    """The worker's task: fetch for one turn, and queue itself again if more is missing."""
    RoadFetch.objects.update(updated_at=timezone.now())
    settings = RoadSettings.load()
    try:
        if current_source(settings) == DistanceSource.ROUTER:
            _fetch(PlaceDistances(settings, all_places()), stale_too=True, seconds=_TURN_SECONDS)
    except OutOfTimeError:
        _send_task()
        return
    except RoadError:
        pass  # `road_status` reports it
    except Exception:
        RoadFetch.objects.update(is_under_way=False, problems=[_CRASHED])
        raise
    RoadFetch.objects.update(is_under_way=False)


def resend_lost_fetch() -> None:
    """Queue the fetch again if no worker has begun a turn of it for a while.

    A task is lost with Redis or with a killed worker. If it was only waiting behind a run, no harm
    is done: a task asks only for what is still missing.
    """
    now = timezone.now()
    silent = RoadFetch.objects.filter(is_under_way=True, updated_at__lt=now - _SILENCE_LIMIT)
    # A read first, since an update would wait for SQLite's one write lock.
    if silent.exists() and silent.update(updated_at=now):
        transaction.on_commit(_send_task, robust=True)


def road_status() -> RoadStatus:
    """Return the state of the distances without asking the router. Queue a lost fetch again."""
    settings, places = RoadSettings.load(), all_places()
    source = current_source(settings)
    if source == DistanceSource.MATRIX:
        return RoadStatus(source, problems=matrix_problems(places))
    if source == DistanceSource.STRAIGHT_LINES:
        return RoadStatus(source)
    percent = 0
    try:
        distances = PlaceDistances(settings, places)
        if (percent := _percent(distances)) < 100:
            resend_lost_fetch()
            fetch = RoadFetch.load()
            return RoadStatus(source, percent, fetch.is_under_way, fetch.problems)
        distances.refuse_cut_off_stations()
    except RoadError as error:
        return RoadStatus(source, percent, problems=error.problems)
    return RoadStatus(source, percent)


def matrix_problems(places: Sequence[Place]) -> list[str]:
    if codes := ", ".join(place.code for place in places if place.matrix_index is None):
        return [f"The travel matrix lacks: {codes}. Upload one with every place, or delete it."]
    return []


def _fetch(distances: PlaceDistances, *, stale_too: bool = False, seconds: float) -> None:
    try:
        distances.fetch(stale_too=stale_too, seconds=seconds)
    except OutOfTimeError:
        raise
    except RoadError as error:
        RoadFetch.objects.update_or_create(defaults={"problems": error.problems})
        raise
    RoadFetch.objects.update(problems=[])
    distances.cache.drop_unused_blocks()


def _send_task() -> None:
    async_task("network.roads.fetching.fetch_in_background", task_name="road-distances")


def _percent(distances: PlaceDistances) -> int:
    is_fresh = distances.cache.is_fresh
    return int(100 * is_fresh.sum() // is_fresh.size) if is_fresh.size else 100
