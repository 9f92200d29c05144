"""The whole problem as one MIP: inventory, routes and fleet size. Start at model.py."""

from solver.engine.exact.method import run

__all__ = ["run"]
