import pytest

from tests.planning.world import World
from tests.replays import replaying


@pytest.fixture
def world(db, request):
    with replaying(request):
        # Not an argument, or it would count as the test's own and prevent replays.
        world = World(request.getfixturevalue("monkeypatch"))
        world.load()
        yield world
