"""This app's part of the API. `fuelirp_site.urls` mounts it under /api/v1/."""

from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from network.api import gauges, history, roads, spreadsheets, supply, views
from network.spreadsheets.formats.writer import FORMAT_PATTERN

router = SimpleRouter()
router.register("products", views.ProductViewSet)
router.register("depots", views.DepotViewSet)
router.register("prices", supply.PriceViewSet)
router.register("supply-limits", supply.SupplyLimitViewSet, "supply-limit")
router.register("stations", views.StationViewSet)
router.register("tanks", views.TankViewSet)
router.register("gauges", gauges.GaugeViewSet)
router.register("vehicle-types", views.VehicleTypeViewSet, "vehicle-type")
router.register("vehicles", views.VehicleViewSet)
router.register("readings", history.ReadingViewSet)
router.register("deliveries", history.DeliveryViewSet)
router.register("daily-sales", history.DailySalesViewSet, "daily-sales")

_KIND = spreadsheets.KIND_PATTERN

urlpatterns = [
    path("network-settings/", views.NetworkView.as_view(), name="network-settings"),
    path("gauge-polls/", gauges.GaugePollView.as_view(), name="gauge-polls"),
    path("road-settings/", roads.RoadSettingsView.as_view(), name="road-settings"),
    path("roads/", roads.RoadStatusView.as_view(), name="roads"),
    path("roads/fetch/", roads.RoadFetchView.as_view(), name="road-fetch"),
    path("roads/matrix/", roads.TravelMatrixView.as_view(), name="travel-matrix"),
    re_path(f"^imports/{_KIND}/$", spreadsheets.ImportView.as_view(), name="import"),
    re_path(
        rf"^exports/{_KIND}\.{FORMAT_PATTERN}$", spreadsheets.ExportView.as_view(), name="export"
    ),
]
