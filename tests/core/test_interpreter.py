import gc
import weakref

from core.interpreter import collect_garbage, tuned_interpreter


class Cycle:
    def __init__(self):
        self.itself = self


def test_garbage_is_collected_between_requests_once_there_is_much():
    with tuned_interpreter():
        gc.collect()
        first = weakref.ref(Cycle())
        collect_garbage()
        assert first() is not None
        for _ in range(150_000):
            Cycle()
        assert first() is not None
        collect_garbage()
        assert first() is None
