"""The values of this app's choice fields."""

from django.db import models


class Unit(models.TextChoices):
    LITRES = "L", "litres"
    CUBIC_METRES = "m3", "cubic metres"
    GALLONS = "gal", "gallons"
    TONNES = "t", "tonnes"


class DistanceUnit(models.TextChoices):
    KM = "km", "kilometres"
    MILES = "mi", "miles"


class SafetyRule(models.TextChoices):
    FIXED = "fixed", "fixed"
    SERVICE_LEVEL = "service_level", "from the service level"


class DistanceSource(models.TextChoices):
    """Where distances come from. The first that is available is used, and never mixed."""

    MATRIX = "matrix", "the travel matrix"
    ROUTER = "router", "the router"
    STRAIGHT_LINES = "straight_lines", "straight lines"


class TimeModel(models.TextChoices):
    DAILY = "daily", "by whole days"
    CONTINUOUS = "continuous", "by the minute"


class LimitKind(models.TextChoices):
    OUT = "out", "out of the product"
    DAILY = "daily", "daily limit"
    ALLOCATION = "allocation", "allocation"


class DriverRules(models.TextChoices):
    EU = "eu", "EU: 45 minutes after 4½ hours of driving or 6 of work; 9 hours of driving"
    US = "us", "US: 30 minutes after 8 hours of driving; 11 hours of driving"


class GaugeUnit(models.TextChoices):
    LITRES = "L", "litres"
    US_GALLONS = "gal", "US gallons"
    IMPERIAL_GALLONS = "imp_gal", "imperial gallons"


class GaugeState(models.TextChoices):
    OK = "ok", "ok"
    WAITING = "waiting", "waiting"  # for its first poll
    DOUBTFUL = "doubtful", "doubtful"  # the last poll had a problem, but read a tank
    FAILED = "failed", "failed"
    OVERDUE = "overdue", "overdue"
    OUT_OF_USE = "out_of_use", "out of use"


GAUGE_TROUBLES = (GaugeState.DOUBTFUL, GaugeState.FAILED, GaugeState.OVERDUE)
