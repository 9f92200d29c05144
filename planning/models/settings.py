from django.db import models
from django.db.models import Q

from core.models import Singleton, check_constraint, not_negative, range_validators
from network.fields import AmountField
from planning.datatypes.steadiness import CHANGE_PERCENT, FIRM_HOURS
from solver.engine import MAX_DAYS, Options, parse_document


class PlanningSettings(Singleton):
    """How plans are made, unless a run asks for something else."""

    days = models.PositiveSmallIntegerField(
        "horizon (days)", default=7, validators=range_validators(1, MAX_DAYS)
    )
    holding_cost = AmountField(
        default=0,
        help_text="Of one unit in a station's tank for one day."
        " The costs of driving belong to each vehicle type.",
    )
    notice_minutes = models.PositiveSmallIntegerField(
        "notice (minutes)",
        default=30,
        validators=range_validators(0, 12 * 60),
        help_text="The time to read and approve a plan. No new trip is loaded sooner,"
        " and trips of the plan in force that are due meanwhile are kept.",
    )
    change_percent = models.PositiveSmallIntegerField(
        "price of a change (%)",
        default=CHANGE_PERCENT,
        db_default=CHANGE_PERCENT,
        validators=range_validators(0, 1000),
        help_text="A replan gives up a trip of the plan in force only if it must, or if that saves"
        " this share of an average trip's cost. Other quantities or times must save half of it.",
    )
    firm_hours = models.PositiveSmallIntegerField(
        "hours at full price",
        default=FIRM_HOURS,
        db_default=FIRM_HOURS,
        validators=range_validators(1, 24 * MAX_DAYS),
        help_text="For later trips the price falls to nothing, over as many hours again.",
    )
    approve_automatically = models.BooleanField(
        default=False, help_text="Put each new plan in force, unless events have overtaken it."
    )
    options = models.JSONField(default=dict, blank=True)

    class Meta(Singleton.Meta):
        verbose_name = verbose_name_plural = "planning settings"
        constraints = [
            *Singleton.Meta.constraints,
            *not_negative("holding_cost"),
            check_constraint("has_a_horizon", Q(days__gte=1)),
            check_constraint("has_firm_hours", Q(firm_hours__gte=1)),
        ]

    def __str__(self) -> str:
        return "Planning settings"

    @property
    def solver_options(self) -> Options:
        return parse_document(Options, self.options)
