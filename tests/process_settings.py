"""For a process that shares a test's database and its clock."""

import json
import os
from pathlib import Path

from django.utils import timezone

from fuelirp_site.settings import *  # noqa: F403
from tests.clock import Clock

DATABASES = {"default": json.loads(os.environ["TEST_DATABASE"])}
timezone.datetime = Clock(Path(os.environ["TEST_CLOCK"])).datetime_class()
