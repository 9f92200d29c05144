"""Read dates in their usual spellings.

Months and weekdays are known in English, Italian, German, French, Spanish and Dutch.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from statistics import fmean

from network.spreadsheets.formats.errors import AmbiguousError, quoted
from network.spreadsheets.formats.read_options import named

YEARS = range(1950, 2200)
_ANY_ORDER = "any"
_ENOUGH_DATES = 3  # so many different dates in one order are not typing errors
_FIGURES = re.compile(r"([0-9]{1,4}) ?([-/. ]) ?([0-9]{1,2}) ?\2 ?([0-9]{1,4})\.?")
_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")
_MONTHS = (
    "january gennaio januar janvier enero januari",
    "february febbraio februar fevrier febrero februari",
    "march marzo marz mrz mars maart mrt",
    "april aprile avril abril",
    "may maggio mai mayo mei",
    "june giugno juni juin junio",
    "july luglio juli juillet julio",
    "august agosto aout augustus",
    "september settembre septembre septiembre",
    "october ottobre oktober octobre octubre",
    "november novembre noviembre",
    "december dicembre dezember decembre diciembre",
)
_WEEKDAYS = (
    "monday lunedi montag lundi lunes maandag",
    "tuesday martedi dienstag mardi martes dinsdag",
    "wednesday mercoledi mittwoch mercredi miercoles woensdag",
    "thursday giovedi donnerstag jeudi jueves donderdag",
    "friday venerdi freitag vendredi viernes vrijdag",
    "saturday sabato samstag samedi sabado zaterdag",
    "sunday domenica sonntag dimanche domingo zondag",
)


class DateReader:
    """Reads the dates of one column, which share an order of day, month and year."""

    def __init__(self, counts: Mapping[str, int], given: str, today: date) -> None:
        """`counts` has the number of cells with each text. `given` is the user's order, or ""."""
        found = {text: days for text in counts if _ANY_ORDER not in (days := _meanings(text))}
        self._given = given
        self._orders = [given] if given else _likely_orders(list(found.values()), today)
        self._odd_cell = ""
        if not given and len(self._orders) == 1:
            self._odd_cell = _unconvincing_cell(self._orders[0], found, counts)

    def __call__(self, text: str) -> date:
        """Return the date, or raise `ValueError` with a message for the user."""
        found = _meanings(text)
        if _ANY_ORDER in found:
            return found[_ANY_ORDER]
        if not found:
            raise ValueError(f"{quoted(text)} is not a date.")
        fitting = {order: found[order] for order in self._orders if order in found}
        if len(fitting) < len(self._orders):
            source = "that is given" if self._given else "of the other dates"
            raise ValueError(
                f"{quoted(text)} does not fit the order of day, month and year {source}."
                f" Mend it, or see {named('date_order')}."
            )
        if self._odd_cell:
            fitting = {order: found[order] for order in ("dmy", "mdy") if order in found}
        if "." in text and "dmy" in fitting and "dmy" in self._orders:
            fitting.pop("mdy", None)  # those who put the month first do not write points
        if len(set(fitting.values())) > 1:
            either = " or ".join(f"{day.day} {day:%B %Y} ({o})" for o, day in fitting.items())
            cause = "no other date in the column tells which"
            if self._odd_cell:
                cause = f"{quoted(self._odd_cell)} is not enough to tell which"
            raise AmbiguousError(
                f"{quoted(text)} may be {either}, and {cause}. Set {named('date_order')}."
            )
        return next(iter(fitting.values()))


def _unconvincing_cell(
    order: str, found: Mapping[str, dict[str, date]], counts: Mapping[str, int]
) -> str:
    """Return a cell that fits only `order`, if such cells may be typing errors. Otherwise "".

    `found` has each text's meanings. docs/guide/spreadsheets.md explains the rule.
    """
    other = "mdy" if order == "dmy" else "dmy"
    fitting = {text: days for text, days in found.items() if order in days}
    shown = {text: days[order] for text, days in fitting.items() if other not in days}
    ambiguous = [t for t, days in fitting.items() if days.get(other, days[order]) != days[order]]
    if not ambiguous:
        return ""

    def span(read_as: str, *beside: date) -> int:
        days = [*(found[text][read_as] for text in ambiguous), *beside]
        return (max(days) - min(days)).days

    own_span, other_span = span(order, *shown.values()), span(other, *shown.values())
    is_contradicted = len(ambiguous) > 1 and 4 * other_span < own_span
    is_confirmed = 2 * own_span < other_span and span(order) <= span(other)
    is_majority = sum(counts[text] for text in shown) >= sum(counts[text] for text in ambiguous)
    is_usual = is_majority or len(set(shown.values())) >= _ENOUGH_DATES
    return "" if is_confirmed or (is_usual and not is_contradicted) else next(iter(shown))


def _likely_orders(found: list[dict[str, date]], today: date) -> list[str]:
    """Return the orders that fit the most dates.

    A leading two-digit year is rare, so "ymd" is never returned alone. It is added where it would
    bring the dates nearer to today, so that the user is asked.
    """

    def distance(order: str) -> float:
        return fmean(abs(days[order] - today).days for days in found if order in days)

    votes = Counter(order for days in found for order in days)
    most = max(votes["dmy"], votes["mdy"])
    orders = [order for order in ("dmy", "mdy") if votes[order] == most]
    if 2 * votes["ymd"] > most > 0 and distance("ymd") < min(map(distance, orders)):
        orders.append("ymd")
    return orders


def _meanings(text: str) -> dict[str, date]:
    """Return the text's date in each order that fits it."""
    text = _without_weekday(text)
    if match := _COMPACT.fullmatch(text):
        return _valid({_ANY_ORDER: match.group(1, 2, 3)})
    if match := _FIGURES.fullmatch(text):
        first, second, third = parts = match.group(1, 3, 4)
        if len(first) == 4:
            return _valid({_ANY_ORDER: parts})
        return _valid({"dmy": (third, second, first), "mdy": (third, first, second), "ymd": parts})
    return _with_month_name(text)


def _without_weekday(text: str) -> str:
    word, _, rest = text.partition(" ")
    is_weekday = weekday_number(word.rstrip(",")) is not None
    has_own_month = re.search(r"[^\W\d]{3}|[-/.]\d+[-/.]", rest)  # "Mar" is also a Tuesday
    return rest.strip() if is_weekday and has_own_month else text


def _with_month_name(text: str) -> dict[str, date]:
    bare = re.sub(r"(?<=[0-9])(st|nd|rd|th|er)\b|\b(of|de)\b", " ", plain(text))
    words, figures = re.findall(r"[^\W\d]+", bare), re.findall("[0-9]+", bare)
    month = _index(words[0], _MONTHS) if len(words) == 1 else None
    if month is None or len(figures) != 2:
        return {}
    day, year = reversed(figures) if len(figures[0]) == 4 else figures
    return _valid({_ANY_ORDER: (year, str(month + 1), day)})


def _valid(meanings: dict[str, tuple[str, ...]]) -> dict[str, date]:
    found = {}
    for order, (year, month, day) in meanings.items():
        with suppress(ValueError):
            number = int(year) + (2000 if len(year) == 2 else 0)
            if number in YEARS and len(day) <= 2:
                found[order] = date(number, int(month), int(day))
    return found


def plain(text: str) -> str:
    """Return the text in lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def weekday_number(word: str) -> int | None:
    """Return the number of a weekday's name or abbreviation, from 0 for Monday."""
    return _index(word, _WEEKDAYS)


def _index(word: str, names: tuple[str, ...]) -> int | None:
    start = " " + plain(word).rstrip(".")
    found = [index for index, spellings in enumerate(names) if start in f" {spellings}"]
    return found[0] if len(found) == 1 and len(start) > 3 and start[1:].isalpha() else None
