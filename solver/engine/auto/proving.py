"""Raise the bound by branch, cut and price on the whole problem, and keep the plans it meets."""

import math
from dataclasses import replace

from solver.engine.auto.record import Record
from solver.engine.bounds.loading import dispatch, to_loads
from solver.engine.bounds.relaxation import Relaxation
from solver.engine.bounds.roads import shortest_roads
from solver.engine.bounds.tree import Tree
from solver.engine.control import Control

_STEPS_PER_DIVE = 16


class Prover:
    def __init__(self, relaxation: Relaxation, record: Record) -> None:
        self._relaxation = relaxation
        self._record = record
        self._tree: Tree | None = None
        self.has_bound = False

    def run(self, control: Control, *, steps: float = math.inf, dives: float = math.inf) -> None:
        """A later call goes on where this one stopped."""
        if self._tree is None:
            if (roads := shortest_roads(self._relaxation.problem, control)) is None:
                return
            self._tree = Tree(replace(self._relaxation, roads=roads), on_bound=self._take_bound)
        tree, record = self._tree, self._record
        while tree.steps < steps and tree.dives < dives and not control.should_stop():
            tree.cutoff, known = min(tree.cutoff, record.cost_to_beat), tree.best
            if not tree.is_finished:
                tree.step(
                    control,
                    diving=tree.relaxation.is_faithful
                    and tree.steps >= tree.dives * _STEPS_PER_DIVE,
                )
            if tree.best is not None and tree.best is not known:
                loads = to_loads(tree.relaxation, tree.best)
                plan = dispatch(record.problem, tree.relaxation.kept, loads)
                record.offer_if_valid(plan, "branch_and_price")
            record.raise_bound(tree.bound)
            if tree.is_finished:
                return

    def _take_bound(self, bound: float) -> None:
        self.has_bound = True
        self._record.raise_bound(bound)
