"""Pages to print, for the loading rack and the driver."""

from typing import Any

from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.response import TemplateResponse

from network.models import Station
from planning.admin.base import PageAdmin
from planning.admin.trip_cards import (
    ByCode,
    CardStop,
    Compartment,
    TripCard,
    product_totals,
    scenario_lists,
    trip_cards,
)
from planning.choices import TripState
from planning.dispatch.drivers import stations_of
from planning.models import Plan, Trip
from planning.plans.in_force.check import check_trips
from planning.plans.in_force.findings import Finding
from solver.engine import on_day


class TripSheets(PageAdmin):
    def get_urls(self) -> list[Any]:
        return [
            self.route("<int:object_id>/trips/<int:pk>/sheet/", self.trip_sheet, "trip_sheet"),
            self.route("<int:object_id>/days/<int:day>/sheets/", self.day_sheets, "day_sheets"),
            *super().get_urls(),
        ]

    def trip_sheet(self, request: HttpRequest, object_id: str, pk: int) -> HttpResponse:
        plan = self.visible_row(request, object_id)
        trip = get_object_or_404(Trip.objects.select_related("route"), pk=pk)
        return _print(request, plan, plan.day_of(trip.route.date), Q(pk=pk))

    def day_sheets(self, request: HttpRequest, object_id: str, day: int) -> HttpResponse:
        """Print a day's sheets. Day 1 includes what last night's shift has yet to load."""
        plan = self.visible_row(request, object_id)
        if not 1 <= day <= plan.days:
            raise Http404
        wanted = Q(route__plan=plan, route__day=day, sequence__isnull=False)
        if day == 1:
            wanted |= Q(pk__in=Trip.objects.left_to_load(plan).values("pk"))
        return _print(request, plan, day, wanted & ~Q(consignment__state=TripState.CANCELLED))


def _print(request: HttpRequest, plan: Plan, day: int, wanted: Q) -> HttpResponse:
    """Render sheets in each depot's loading order. A dispatched trip is shown as dispatched."""
    versions = Trip.objects.filter(wanted).values_list("consignment__sent_as", "pk")
    trips = Trip.objects.with_stops().filter(pk__in=[sent or planned for sent, planned in versions])
    in_time = trips.order_by("route__date", "loading", "route", "sequence")
    cards = trip_cards(sorted(in_time, key=lambda trip: trip.loading_depot))
    scenarios = scenario_lists((card.trip for card in cards), "products", "depots", "stations")
    sites = stations_of([card.trip for card in cards])
    to_load = set(Trip.objects.to_dispatch().values_list("pk", flat=True))
    findings = check_trips([card.trip.consignment_id for card in cards]).by_consignment
    context = {
        "plan": plan,
        "day": day,
        "date": plan.date_of(day),
        "sheets": [
            _sheet(card, sites, *scenarios[card.trip.route.plan_id])
            | _warnings(card, to_load, findings.get(card.trip.consignment_id, []))
            for card in cards
        ],
    }
    return TemplateResponse(request, "planning/trips/sheets.html", context)


def _sheet(
    card: TripCard, sites: dict[str, Station], products: ByCode, depots: ByCode, stations: ByCode
) -> dict[str, Any]:
    def kg(part: Compartment) -> float:
        density = products[part.product].get("kg_per_unit", 0) if part.product else 0
        return part.quantity * float(density)

    def stop_row(card_stop: CardStop) -> tuple[object, ...]:
        station = stations[card_stop.stop.station]
        window = _window(station, card.trip.route.day, card_stop.stop.unloading)
        return card_stop, station, window, sites.get(card_stop.stop.station)

    return {
        "card": card,
        "depot": depots[card.trip.loading_depot],
        "loads": [(part, kg(part)) for part in card.compartments],
        "totals": product_totals([card]),
        "stops": list(map(stop_row, card.stops)),
    }


def _window(station: dict[str, Any], day: int, unloading: str) -> list[str] | None:
    """Return the station's window. One that differs by day is given only if the stop lies in it."""
    window: list[Any] | None = station.get("window")
    if not window or isinstance(window[0], str):
        return window
    opens, closes = on_day(window, day - 1)
    return [opens, closes] if opens <= unloading <= closes else None


def _warnings(card: TripCard, to_load: set[int], findings: list[Finding]) -> dict[str, str]:
    """Why the trip must not be loaded from this sheet, or else what its driver should know."""
    trip = card.trip
    if trip.state == TripState.CANCELLED:
        return {"do_not_load": "This trip has been cancelled."}
    if trip.state == TripState.PLANNED and trip.pk not in to_load:
        return {"do_not_load": f"{trip.route.plan} is not in force."}
    is_blocked = any(finding.prevents_dispatch for finding in findings)
    return {"do_not_load" if is_blocked else "caution": " ".join(f.message for f in findings)}
