from django.contrib import admin
from django.urls import include, path, re_path
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import DefaultRouter

from fuelirp_site.api.errors import unknown_route
from fuelirp_site.api.views import RootView, swagger_ui
from fuelirp_site.health import healthz
from network.api import history, roads
from network.api import views as network
from planning.api import forecasts, lifecycle, nights, plans, runs, settings

router = DefaultRouter()
router.APIRootView = RootView
router.include_format_suffixes = False  # a code may end in ".json"
router.register("products", network.ProductViewSet)
router.register("depots", network.DepotViewSet)
router.register("stations", network.StationViewSet)
router.register("tanks", network.TankViewSet)
router.register("vehicle-types", network.VehicleTypeViewSet, "vehicle-type")
router.register("vehicles", network.VehicleViewSet)
router.register("runs", runs.RunViewSet)
router.register("plans", plans.PlanViewSet)
router.register("routes", plans.RouteViewSet)
router.register("trips", plans.TripViewSet)
features = (history, roads, forecasts, lifecycle, nights)
for feature in features:
    router.registry += feature.router.registry

api = [
    *(route for feature in features for route in feature.paths),
    path("network/", network.NetworkView.as_view(), name="network"),
    path("settings/", settings.SettingsView.as_view(), name="settings"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", swagger_ui, name="docs"),
    *router.urls,
    re_path("", unknown_route),
]

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("admin/", admin.site.urls),
    path("api/v1/", include((api, "api"))),
    path("healthz", healthz, name="healthz"),
]
