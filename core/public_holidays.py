"""Public holidays, from the `holidays` package.

A region is written as in ISO 3166, in either case: a country, such as "DE", or a part of one, such
as "DE-BY".
"""

import re
from datetime import date
from functools import cache, lru_cache

import holidays
from holidays.registry import COUNTRIES


@cache
def countries() -> dict[str, str]:
    """Return the name of each country that has a calendar, by its code."""
    return {code: re.sub(r"\B(?=[A-Z][a-z])", " ", name) for name, code, *_ in COUNTRIES.values()}


def region_fault(region: str) -> str | None:
    """Return why there is no calendar for a region, or None if there is one."""
    country, dash, part = region.upper().partition("-")
    if country not in countries():
        return "Must begin with a country's two-letter code, such as GB, DE or US."
    if not dash or part in _parts_of(country):
        return None
    if parts := ", ".join(_parts_of(country).values()):
        return f"The regions of {country} are: {parts}."
    return f"{country} has no regions with holidays of their own."


@lru_cache(maxsize=1024)
def holidays_in(region: str, year: int) -> dict[date, str]:
    """Return the holidays' names by date. A part that the package has dropped has its country's."""
    country, _, part = region.upper().partition("-")
    if country not in countries():
        return {}
    # Without a language, the names would follow each process's locale.
    calendar = holidays.country_holidays(
        country, _parts_of(country).get(part), year, language="en_US"
    )
    names = {day: calendar.get_list(day) for day in sorted(calendar) if day.year == year}
    # Older versions of the package list every Sunday for Sweden.
    own = {day: [name for name in found if name != "Sunday"] for day, found in names.items()}
    return {day: found[0] for day, found in own.items() if found}


@cache
def _parts_of(country: str) -> dict[str, str]:
    return {part.upper(): part for part in holidays.country_holidays(country).subdivisions}
