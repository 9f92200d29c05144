from rest_framework.routers import SimpleRouter

from planning.api import exchange, geojson, outages

router = SimpleRouter()
router.register("outages", outages.OutageViewSet)
router.register("removed-stops", outages.RemovedStopViewSet, "removed-stop")
paths = [*exchange.paths, *geojson.paths]
