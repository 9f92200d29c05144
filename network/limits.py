"""The database takes no network that a scenario could not hold, or every run would fail."""

from django.core.exceptions import ValidationError

from network.models.places import Station

MOST_STATIONS = 5000  # as in a scenario


def refuse_too_many_stations(added: int = 0) -> None:
    if (count := Station.objects.count() + added) > MOST_STATIONS:
        message = f"A network may have {MOST_STATIONS:,} stations, and this would make {count:,}."
        raise ValidationError(message, "too_many_stations")
