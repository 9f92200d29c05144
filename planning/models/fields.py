from typing import Any

from django.conf import settings
from django.db import models


def by_user() -> Any:
    return models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
