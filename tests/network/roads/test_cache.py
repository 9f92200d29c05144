import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from network.models import RoadBlock, RoadSettings
from network.roads.cache import Distances
from network.roads.geometry import Position

pytestmark = pytest.mark.django_db

SETTINGS = RoadSettings(router_url="http://router.test")


def positions(numbers):
    return [Position(number, 0) for number in numbers]


def figures(origins, destinations):
    return np.array([[(a.lon, b.lon) for b in destinations] for a in origins], dtype=float)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.lists(st.lists(st.integers(0, 8), min_size=1), min_size=1, max_size=5))
def test_however_places_come_and_go_each_pair_is_asked_once_and_read_back(networks):
    RoadBlock.objects.all().delete()
    asked = []
    for numbers in networks:
        cache = Distances(SETTINGS, positions(numbers))
        for block in cache.blocks(~cache.is_known):
            asked += [(a, b) for a in block[0] for b in block[1]]
            cache.add(block, figures(*block))
        stored = Distances(SETTINGS, positions(numbers))
        assert (stored.figures == figures(stored.positions, stored.positions)).all()
    assert len(asked) == len(set(asked))


def test_a_pair_takes_eight_bytes():
    cache = Distances(SETTINGS, positions(range(50)))
    [block] = cache.blocks(~cache.is_known)
    cache.add(block, figures(*block))
    assert len(RoadBlock.objects.get().figures) == 50 * 50 * 8
