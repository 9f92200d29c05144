"""A set of small numbers that adds, removes and draws a member in constant time."""

import numpy as np

from solver.engine.arrays import Ints
from solver.engine.jit import inlined

Roster = Ints

_MEMBERS, _PLACES, _SIZE = range(3)


def new_roster(limit: int) -> Roster:
    """An empty set of numbers below `limit`."""
    return np.zeros((3, limit + 1), np.int64)


def new_rosters(count: int, limit: int) -> Ints:
    return np.zeros((count, 3, limit + 1), np.int64)


@inlined
def size(roster: Roster) -> int:
    return int(roster[_SIZE, 0])


@inlined
def member(roster: Roster, place: int) -> int:
    return int(roster[_MEMBERS, place])


@inlined
def contains(roster: Roster, number: int) -> bool:
    place = roster[_PLACES, number]
    return bool(place < size(roster) and roster[_MEMBERS, place] == number)


@inlined
def add(roster: Roster, number: int) -> None:
    if not contains(roster, number):
        _seat(roster, number, size(roster))
        roster[_SIZE, 0] += 1


@inlined
def discard(roster: Roster, number: int) -> None:
    if contains(roster, number):
        roster[_SIZE, 0] -= 1
        _seat(roster, member(roster, size(roster)), roster[_PLACES, number])


@inlined
def swap(roster: Roster, place: int, other_place: int) -> None:
    number = member(roster, place)
    _seat(roster, member(roster, other_place), place)
    _seat(roster, number, other_place)


@inlined
def clear(roster: Roster) -> None:
    roster[_SIZE, 0] = 0


@inlined
def _seat(roster: Roster, number: int, place: int) -> None:
    roster[_MEMBERS, place] = number
    roster[_PLACES, number] = place
