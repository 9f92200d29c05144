"""Random draws for compiled code."""

from numpy.random import Generator

from solver.engine.jit import inlined
from solver.engine.search import roster
from solver.engine.search.roster import Roster


@inlined
def happens(dice: Generator, probability: float) -> bool:
    return dice.random() < probability


@inlined
def below(dice: Generator, limit: int) -> int:
    return int(dice.random() * limit)


@inlined
def between(dice: Generator, low: float, high: float) -> float:
    return low + dice.random() * (high - low)


@inlined
def pick(dice: Generator, members: Roster) -> int:
    return roster.member(members, below(dice, roster.size(members)))
