"""The one judge of trips: the rules that they break, what they cost, and the stock they leave."""

from solver.engine.evaluation.evaluate import Evaluation, evaluate

__all__ = ["Evaluation", "evaluate"]
