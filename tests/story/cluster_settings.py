"""For a cluster that must keep up with a clock that leaps."""

from tests.process_settings import *  # noqa: F403
from tests.process_settings import WORKER_CHORES

WORKER_CHORES = {chore: seconds / 15 for chore, seconds in WORKER_CHORES.items()}
