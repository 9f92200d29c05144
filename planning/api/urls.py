"""This app's part of the API. `fuelirp_site.urls` mounts it under /api/v1/."""

from django.urls import URLPattern, URLResolver, include, path, re_path
from rest_framework.routers import SimpleRouter

from planning.api import (
    alerts,
    drivers,
    fixed_trips,
    forecasts,
    nights,
    operations,
    orders,
    outages,
    plan_check,
    plans,
    removed_stops,
    reports,
    retains,
    runs,
    settings,
    trip_batches,
    trips,
    what_ifs,
)
from planning.reports.operations.spreadsheets import TABLE_PATTERN
from planning.reports.spreadsheets import FILE_PATTERN

router = SimpleRouter()
router.register("orders", orders.OrderViewSet)
router.register("outages", outages.OutageViewSet)
router.register("demand-events", forecasts.DemandEventViewSet, "demand-event")
router.register("outlooks", forecasts.OutlookViewSet, "outlook")
router.register("runs", runs.RunViewSet)
router.register("plans", plans.PlanViewSet)
router.register("routes", plans.RouteViewSet)
router.register("trips", trips.TripViewSet)
router.register("drivers", drivers.DriverViewSet)
router.register("driver-trips", drivers.DriverTripViewSet, "driver-trip")
router.register("retains", retains.RetainViewSet)
router.register("fixed-trips", fixed_trips.FixedTripViewSet, "fixed-trip")
router.register("removed-stops", removed_stops.RemovedStopViewSet, "removed-stop")
router.register("what-ifs", what_ifs.WhatIfViewSet, "what-if")
router.register("nights", nights.NightViewSet)
router.register("alerts", alerts.AlertViewSet)

_of_one_plan = [
    path("kpis/", plans.KpisView.as_view(), name="plan-kpis"),
    path("shortfalls/", plans.ShortfallsView.as_view(), name="plan-shortfalls"),
    path("warnings/", plans.WarningsView.as_view(), name="plan-warnings"),
    path("check/", plan_check.PlanCheckView.as_view(), name="plan-check"),
    path("edits/", plans.EditsView.as_view(), name="plan-edits"),
    path("geojson/", reports.PlanGeoJsonView.as_view(), name="plan-geojson"),
    path("comparison/<int:other>/", reports.ComparisonView.as_view(), name="plan-comparison"),
    re_path(f"^{FILE_PATTERN}$", reports.PlanExportView.as_view(), name="plan-export"),
]

_reports = [
    path("operations/", operations.OperationsView.as_view(), name="operations"),
    path("operations.xlsx", operations.OperationsWorkbookView.as_view(), name="operations-book"),
    re_path(
        f"^operations/{TABLE_PATTERN}$",
        operations.OperationsTableView.as_view(),
        name="operations-table",
    ),
]

urlpatterns: list[URLPattern | URLResolver] = [
    path("plans/<int:id>/", include(_of_one_plan)),
    path("reports/", include(_reports)),
    path("trips/dispatch-many/", trip_batches.DispatchManyView.as_view(), name="dispatch-many"),
    path("trips/complete-many/", trip_batches.CompleteManyView.as_view(), name="complete-many"),
    path("planning-settings/", settings.PlanningSettingsView.as_view(), name="planning-settings"),
    path("forecast-settings/", forecasts.ForecastSettingsView.as_view(), name="forecast-settings"),
    path("nightly-settings/", nights.NightlySettingsView.as_view(), name="nightly-settings"),
]
