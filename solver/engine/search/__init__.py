"""Ruin and recreate under simulated annealing, for every rule of the model."""

from solver.engine.search.method import compile_search, run

__all__ = ["compile_search", "run"]
