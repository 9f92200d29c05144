"""The default method: the search, a bound and recombination, until a proof or the time limit."""

from solver.engine.auto.method import compile_bounds, run

__all__ = ["compile_bounds", "run"]
