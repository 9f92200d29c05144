"""Importing a module registers its pages."""

from planning.admin import (  # noqa: F401
    alerts,
    drivers,
    fixed_trips,
    forecasts,
    nights,
    operations,
    orders,
    outages,
    outlooks,
    plans,
    removed_stops,
    retains,
    runs,
    settings,
    what_ifs,
)
