"""Play nightly planning forward against random sales, beside a reorder-point policy.

It imports no Django.
"""

from planning.backtest.playing import simulate
from planning.backtest.results import Backtest

__all__ = ["Backtest", "simulate"]
