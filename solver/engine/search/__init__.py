"""Ruin and recreate under simulated annealing, for every rule of the model."""

from solver.engine.search.method import compile_search, run
from solver.engine.search.transcribing import Sketch

__all__ = ["Sketch", "compile_search", "run"]
