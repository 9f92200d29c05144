"""Months and weekdays by name, in English, Italian, German, French, Spanish and Dutch."""

import unicodedata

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


def plain(text: str) -> str:
    """In lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def month_number(word: str) -> int | None:
    """From 1."""
    index = _index(word, _MONTHS)
    return None if index is None else index + 1


def weekday_number(word: str) -> int | None:
    """From 0 for Monday."""
    return _index(word, _WEEKDAYS)


def _index(word: str, names: tuple[str, ...]) -> int | None:
    start = " " + plain(word).rstrip(".")
    found = [index for index, spellings in enumerate(names) if start in f" {spellings}"]
    return found[0] if len(found) == 1 and len(start) > 3 and start[1:].isalpha() else None
