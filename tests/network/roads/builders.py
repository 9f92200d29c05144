import pytest
from django.core.cache import cache

from network.models import RoadSettings, Station
from tests.factories import DepotFactory, ProductFactory, StationFactory
from tests.network.roads.fake_router import fake_router


@pytest.fixture
def router(db):
    """A fake router that the settings name."""
    cache.clear()
    with fake_router() as fake:
        RoadSettings(router_url=fake.url).save()
        yield fake


def depot_at(lon, lat, code="D"):
    return DepotFactory(code=code, x=None, y=None, lon=lon, lat=lat)


def station_at(lon, lat, code):
    return StationFactory(code=code, x=None, y=None, lon=lon, lat=lat)


def network_of(stations):
    """The depot D, and stations from S1 that lie 0.001 degrees apart to its east."""
    ProductFactory()
    depot_at(11, 43)
    Station.objects.bulk_create(
        Station(code=f"S{n}", lon=11 + n / 1000, lat=43) for n in range(1, stations + 1)
    )
