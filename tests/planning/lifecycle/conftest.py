import pytest

from tests.planning.lifecycle.world import World


@pytest.fixture(autouse=True)
def world(db, monkeypatch):
    world = World(monkeypatch)
    world.load()
    return world
