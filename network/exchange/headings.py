"""What a heading says, whatever its case, spacing and unit."""

import re
from functools import lru_cache

from network.spreadsheets.calendar_names import plain

QUANTITY = "quantity"  # stands for the network's unit
_UNITS = {
    "L": "l|lt|ltr|ltrs|litres?|liters?|litri|litros",
    "m3": "m3|cbm|mc|kl",
    "gal": "gal|gals|gallons?",
    "t": "t|tons?|tonnes?",
    "kg": "kg",
    "km/h": "km ?h|kph",
    "mph": "mph",
    "km": "km",
    "minutes": "mins?|minutes",
    "hours": "h|hrs?|hours",
    "UTC": "utc|gmt",
    "": "eur|gbp|usd|deg|degrees|wgs ?84|local|optional|hh mm|[dmy]{2,4} [dmy]{2} [dmy]{2,4}",
}


def _words(heading: str) -> str:
    text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).replace("#", " no ")
    return " ".join(re.findall(r"[^\W_]+|%", text))


def heading_key(heading: str) -> str:
    return _words(heading).replace(" ", "")


@lru_cache(1000)
def without_unit(heading: str) -> tuple[str, str]:
    """`Capacity (litres)` is the key `capacity` and the unit `L`."""
    words = _words(heading[:200])
    for unit, spellings in _UNITS.items():
        if match := re.fullmatch(
            rf"(.+?)(?: in)? (?:{spellings})(?: (?:per |a )?(?:day|d))?", words
        ):
            return match[1].replace(" ", ""), unit
        if unit and len(words) > 2 and re.fullmatch(spellings, words):
            return words, unit
    return words.replace(" ", ""), ""
