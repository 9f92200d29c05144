"""The currency and the unit of distance that people read. What is stored is always in km."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import cache
from typing import NamedTuple

from django.http import HttpRequest, HttpResponseBase

from core.formatting import format_money
from network.choices import DistanceUnit
from network.models import Network

_Handler = Callable[[HttpRequest], HttpResponseBase]

KM_PER_MILE = 1.609344


class DisplayUnits(NamedTuple):
    currency: str = ""
    distance_unit: str = DistanceUnit.KM

    @property
    def has_miles(self) -> bool:
        return self.distance_unit == DistanceUnit.MILES

    @property
    def km_per_unit(self) -> float:
        return KM_PER_MILE if self.has_miles else 1

    def money(self, amount: float) -> str:
        return format_money(amount, self.currency)

    def rate(self, amount: float) -> str:
        """Format a price of one unit, with as many as five decimals if it has them."""
        decimals = len(f"{amount:.5f}".rstrip("0").partition(".")[2])
        return format_money(amount, self.currency, max(2, decimals))

    def distance(self, km: float) -> str:
        return f"{km / self.km_per_unit:,.0f} {self.distance_unit}"


def _read() -> DisplayUnits:
    return DisplayUnits(*Network.objects.values_list("currency", "distance_unit").first() or ())


_reader: ContextVar[Callable[[], DisplayUnits]] = ContextVar("display_units", default=_read)


def display_units() -> DisplayUnits:
    """Return the network's choice. A request reads it only once, however many figures it shows."""
    return _reader.get()()


def cache_display_units(get_response: _Handler) -> _Handler:
    def handle(request: HttpRequest) -> HttpResponseBase:
        token = _reader.set(cache(_read))
        try:
            return get_response(request)
        finally:
            _reader.reset(token)

    return handle
