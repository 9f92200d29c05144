import pytest


@pytest.fixture(autouse=True)
def world(world):
    return world
