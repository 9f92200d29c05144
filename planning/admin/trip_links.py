"""The address of a trip's card."""

from django.urls import reverse

from planning.models import Plan, Trip


def card_url(plan: Plan, trip: Trip) -> str:
    """The plan's page, on the trip's day and scrolled to its card."""
    page = reverse("admin:planning_plan_change", args=[plan.pk])
    return f"{page}?day={plan.day_of(trip.route.date)}&trip={trip.pk}#trip-{trip.pk}"
