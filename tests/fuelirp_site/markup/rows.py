"""A database with markup in every text field."""

from datetime import timedelta

from django.apps import apps
from django.contrib.auth.models import User
from django.db import models

from network.models import Gauge, Network, RoadFetch, RoadSettings, Tank, Vehicle, VehicleType
from planning.dispatch import Diversion, ReportedDrop, complete_trip, dispatch_trip, report_stop
from planning.dispatch.retains import account_for
from planning.models import (
    Driver,
    FixedDrop,
    FixedTrip,
    Night,
    Outage,
    PlanningSettings,
    RemovedStop,
    Retain,
    Trip,
)
from planning.models.alerts import DisabledWebhook
from planning.nightly.results import fail_night
from planning.plans.edits import remove_stop
from planning.plans.stop_pins import pin_stop
from planning.replan.pipeline import start_run
from planning.studies.what_ifs.changes import Changes
from planning.studies.what_ifs.runs import start_what_if
from solver.choices import RunStatus
from solver.tasks import execute_run
from tests.factories import RunFactory, UserFactory, WorkerFactory
from tests.planning.world import OPTIONS, TUESDAY, approved, finish, proposed
from tests.rows import add_a_row_of_each_kind
from tests.solver.engine.builders import trip

MARKUP = "<xss>'\""

# What no page shows, and names that the code looks up. Any other text field gets the markup.
_LEFT_ALONE = {
    *("admin", "contenttypes", "django_q", "matrices", "sessions"),
    *("auth.Permission.codename", "auth.User.password"),
    *("network.RoadBlock", "network.RoadShape", "planning.IdempotencyKey"),
    *("planning.Kpi.name", "planning.Plan.method"),
    *("network.ColumnMapping", "planning.ForecastReplay.basis", "planning.StoredCheck"),
}


def add_rows_in_every_state(world):
    """Pages differ with the state of a trip, a plan, a run or a night."""
    add_a_row_of_each_kind()
    fixed_trips = [*FixedTrip.objects.all(), *FixedDrop.objects.all()]
    for model in (FixedTrip, RemovedStop):
        model.objects.all().delete()
    Outage.objects.update(first_day=TUESDAY + timedelta(5), last_day=None)
    Network.objects.update(start_date=None)
    PlanningSettings.objects.update(days=3)
    Tank.objects.update(capacity=60000, stock=9000, stock_entered_at=world.now)
    Vehicle.objects.create(vehicle_type=VehicleType.objects.get(), code="CD-34")

    later = trip("A", "B", day=2), trip("B", day=3), trip("A", day=3, vehicle=2)
    plan = approved(trip("A"), trip("B", vehicle=2), *later)
    first, second, third, fourth, _ = Trip.objects.filter(route__plan=plan).order_by(
        "route__day", "pk"
    )
    remove_stop(third, "B")
    pin_stop(third, "A")
    world.at("12:00")
    complete_trip(first, drops=[ReportedDrop(1, 5000)], diversions=[Diversion(1, "B", "T1", 500)])
    retain = Retain.objects.get(consignment=first.consignment)
    account_for(retain, "delivered", quantity=100, station="A", tank="T1")
    proposed()  # which the next line overtakes, so that approving it is refused
    dispatch_trip(second)

    what_if = start_what_if(Changes(demand_percent=900))
    finish(what_if.baseline_run), finish(what_if.changed_run)
    execute_run(start_run(OPTIONS, fleet_to_size=VehicleType.objects.get()).pk)
    RunFactory(running=True, worker=WorkerFactory().name)
    RunFactory(status=RunStatus.FAILED, reason="It broke.")
    fail_night(Night.objects.create(date=TUESDAY, due_at=world.now), "It broke.", [])
    for row in fixed_trips:
        row.save(force_insert=True)
    world.at("22:00")  # a driver may now start the third trip, and finish the fourth
    dispatch_trip(fourth)
    report_stop(fourth, "B")
    Driver.objects.update(user=User.objects.filter(is_superuser=True).first() or UserFactory())
    home = third.route.depot  # a blank depot would be filled with one that no scenario has
    Trip.objects.filter(pk=third.pk).update(depot=home, next_depot=home)
    DisabledWebhook.objects.create(url_digest="0" * 8)
    Gauge.objects.update(polled_by_workers=True)  # its page then waits for a poll
    RoadSettings().save()
    RoadFetch(problems=["No road."]).save()


def mark_every_text():
    """Append the markup to each text, and to its copies in JSON, so that codes still match."""
    marked = set()
    for field in filter(_holds_free_text, _fields()):
        rows = field.model._base_manager
        texts = set(rows.values_list(field.name, flat=True))
        assert texts, f"Give {field.model._meta.label} a row, so that {field.name} is tested."
        # A blank may have a meaning, so it is filled only where there is nothing else to mark.
        for text in texts - {""} or texts:
            kept = text[: field.max_length - len(MARKUP)] if field.max_length else text
            rows.filter(**{field.name: text}).update(**{field.name: kept + MARKUP})
            if text[:1].isalpha():  # a change's subject may be a date, which JSON must keep
                marked.add(text)
    for field in _fields():
        if isinstance(field, models.JSONField):
            rows = field.model._base_manager
            for pk, document in rows.values_list("pk", field.name):
                if (changed := _marked(document, marked)) != document:
                    rows.filter(pk=pk).update(**{field.name: changed})


def _fields():
    for model in apps.get_models():
        for field in model._meta.concrete_fields:
            if not {model._meta.app_label, model._meta.label, str(field)} & _LEFT_ALONE:
                yield field


def _holds_free_text(field):
    is_text = isinstance(field, models.CharField | models.TextField) and not field.choices
    return is_text and (field.max_length is None or field.max_length > len(MARKUP))


def _marked(part, texts):
    """Mark the given texts and all sentences."""
    if isinstance(part, dict):
        return {key: _marked(value, texts) for key, value in part.items()}
    if isinstance(part, list):
        return [_marked(value, texts) for value in part]
    return part + MARKUP if isinstance(part, str) and (part in texts or " " in part) else part
