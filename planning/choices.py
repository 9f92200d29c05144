"""The values of this app's choice fields."""

from django.db import models


class PlanStatus(models.TextChoices):
    OPTIMAL = "optimal", "Cheapest possible"
    FEASIBLE = "feasible", "No shortfall planned"
    SHORTFALL = "shortfall", "Falls short"


class PlanState(models.TextChoices):
    PROPOSED = "proposed"
    APPROVED = "approved"  # and so in force
    SUPERSEDED = "superseded"
    REJECTED = "rejected"
    STUDY = "study"  # of a what-if or a posted scenario, never the network's


OPEN_STATES = (PlanState.PROPOSED, PlanState.APPROVED)


class TripState(models.TextChoices):
    PLANNED = "planned"
    DISPATCHED = "dispatched"
    COMPLETED = "completed"
    CANCELLED = "cancelled"


DEPARTED_STATES = (TripState.DISPATCHED, TripState.COMPLETED)


class RetainOutcome(models.TextChoices):
    RETURNED = "returned", "Returned to a depot"
    DELIVERED = "delivered", "Delivered to a tank"
    CARRIED_OVER = "carried_over", "Carried over to a later trip"
    WRITTEN_OFF = "written_off", "Written off"  # a spill, or a difference between meters


class OrderState(models.TextChoices):
    OPEN = "open"  # no trip has enough of it
    PLANNED = "planned"  # trips of the plan in force, or on the road, will complete it
    DELIVERED = "delivered"
    CANCELLED = "cancelled"


OUTSTANDING_STATES = (OrderState.OPEN, OrderState.PLANNED)


class NightStatus(models.TextChoices):
    WAITING = "waiting"  # it is due, or to be tried again, and has no run yet
    PLANNING = "planning"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    SKIPPED = "skipped"  # there was nothing to plan, or another replan came first


class FailureCause(models.TextChoices):
    """Why an attempt at a night failed."""

    ROUTER_DOWN = "router_down", "The router did not answer"
    DATABASE_DOWN = "database_down", "The database did not answer"
    INTERRUPTED = "interrupted", "The work was interrupted"
    NOT_APPROVED = "not_approved", "The plan was not approved"
    UNPLANNABLE = "unplannable", "The network cannot be planned"
    CANCELLED = "cancelled", "The run was cancelled"
    INTERNAL_ERROR = "internal_error", "An internal error"


class AlertEvent(models.TextChoices):
    NIGHT_FAILED = "night.failed", "Night failed"
    RUN_OUT = "run_out.predicted", "Run-out predicted"
    ORDER_UNMET = "order.unmet", "Order cannot be met"
    TEST = "alert.test", "Test"


class AlertChannel(models.TextChoices):
    EMAIL = "email", "E-mail"
    WEBHOOK = "webhook"


class AlertStatus(models.TextChoices):
    PENDING = "pending"
    SENT = "sent"
    FAILED = "failed"  # every attempt is used up, or the webhook is disabled
