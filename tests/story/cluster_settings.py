"""For a cluster that shares a test's database and its clock."""

import os
from pathlib import Path

from django.utils import timezone

from fuelirp_site.settings import *  # noqa: F403
from fuelirp_site.settings import DATABASES, WORKER_CHORES
from tests.clock import Clock

DATABASES["default"]["NAME"] = os.environ["TEST_DATABASE"]
WORKER_CHORES = {chore: seconds / 15 for chore, seconds in WORKER_CHORES.items()}
timezone.datetime = Clock(Path(os.environ["TEST_CLOCK"])).datetime_class()
