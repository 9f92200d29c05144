"""Fill the room on trucks that go anyway. The model sees no worth in that; tomorrow's plan does."""

from solver.engine.topping_up.trips import top_up

__all__ = ["top_up"]
