"""For a cluster that would wait for a slow console for longer than any test."""

from network.gauges.console import REPLY_SECONDS
from tests.process_settings import *  # noqa: F403

REPLY_SECONDS.update(dict.fromkeys(REPLY_SECONDS, 3600))
