import pytest

from tests.planning.world import World
from tests.replays import replaying


@pytest.fixture
def world(db, monkeypatch, request):
    with replaying(request):
        world = World(monkeypatch)
        world.load()
        yield world
