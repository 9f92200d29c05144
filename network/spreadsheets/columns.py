"""The columns of a sheet kind, and how a file's are matched to them by heading or by mapping."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache

from openpyxl.utils import get_column_letter

from network.spreadsheets.formats.dates import plain, weekday_number
from network.spreadsheets.formats.errors import Remark, SpreadsheetError, quoted
from network.spreadsheets.formats.table import SKIP_REASON, Table
from network.spreadsheets.widgets import Widget

QUANTITY = "quantity"  # stands for the network's unit
WEEK = "week"  # a `spread` over seven columns, which are named after the days
MAP = '"Columns" (--map FIELD=COLUMN)'
SET = '"Same in every row" (--set FIELD=VALUE)'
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
    "money": "eur|gbp|usd",
    "": "deg|degrees|wgs ?84|local|optional|hh mm|[dmy]{2,4} [dmy]{2} [dmy]{2,4}",
}

_UNIT_IN_CELL = re.compile(
    r"(?<=[0-9]) ?(m[3\u00b3]|[a-z]+(?:/h)?)\.?(?= ?(?:[;/|+,]|$))", re.IGNORECASE
)
# After a prefix, these say nothing: a "Tank name" is not the station's.
_VAGUE = {"code", "id", "no", "nr", "number", "ref", "reference", "name", "location", "status"}
_PREFIXED = 1000  # added to the rank of a heading for each prefix


class Column:
    """A field of a sheet kind.

    `spellings` lists its headings, the most certain first, with commas between them. `attribute` is
    the path to its value, such as `station__code`; the default is its name. `spread` is a pattern
    for the headings of a field with one column for each number. `halves` names the two fields that
    it holds in one cell, such as the ends of a window. `example` is shown to the user.
    """

    stands_for = ""  # the field that it replaces, together with others like it
    implies: Mapping[str, str] = {}  # what its heading says of its cells, such as their product

    def __init__(
        self,
        widget: Widget,
        spellings: str,
        attribute: str = "",
        *,
        example: str = "",
        unit: str = "",
        spread: str = "",
        halves: tuple[str, str] | None = None,
        exported: bool = True,
    ) -> None:
        self.widget, self.attribute = widget, attribute
        self._spellings = list(dict.fromkeys(filter(None, spellings.split(", "))))
        self._keys = list(map(heading_key, self._spellings))
        self.example, self.unit, self.spread, self.halves = example, unit, spread, halves
        self.exported = exported and not halves

    def __set_name__(self, kind: type, name: str) -> None:
        self.name, self.attribute = name, self.attribute or name

    @property
    def other_headings(self) -> list[str]:
        return [text for text in self._spellings if heading_key(text) != heading_key(self.name)]

    def rank(self, key: str) -> int | None:
        """Return how well a heading's key matches: lower is better, and None is no match."""
        if key in self._keys:
            return self._keys.index(key)
        return -1 if key == heading_key(self.name) else None


def _words(heading: str) -> str:
    text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).replace("#", " no ")
    return " ".join(re.findall(r"[^\W_]+|%", text))


def heading_key(heading: str) -> str:
    return _words(heading).replace(" ", "")


@lru_cache(1000)
def without_unit(heading: str) -> tuple[str, str]:
    """Split a heading into its key and unit: `Capacity (litres)` gives `capacity` and `L`."""
    words = _words(heading[:200])
    for unit, spellings in _UNITS.items():
        if match := re.fullmatch(
            rf"(.+?)(?: in)? (?:{spellings})(?: (?:per |a )?(?:day|d))?", words
        ):
            return match[1].replace(" ", ""), unit
        if unit and len(words) > 2 and re.fullmatch(spellings, words):
            return words, unit
    return words.replace(" ", ""), ""


def without_cell_unit(text: str, unit: str) -> str:
    """Drop the unit from a cell such as `14500 L`. Raises `ValueError` if it is another one."""

    def drop(match: re.Match[str]) -> str:
        word = match[1].lower().replace("\u00b3", "3").replace("/", " ")
        stated = next((u for u, spellings in _UNITS.items() if re.fullmatch(spellings, word)), "")
        if stated and stated != unit:
            raise ValueError(f"{quoted(text)} is not in {unit}, and nothing is converted.")
        return "" if stated else match[0]

    return _UNIT_IN_CELL.sub(drop, text)


def parse_mapping(texts: Iterable[str], what: str = "COLUMN") -> dict[str, str]:
    """Parse texts such as `code=Id,lat=Y`. A comma starts a pair only before a name and `=`."""
    mapping = {}
    for pair in (pair for text in texts if text for pair in re.split(r",(?=\s*\w+\s*=)", text)):
        name, equals, column = map(str.strip, pair.partition("="))
        if not equals or name in mapping:
            raise SpreadsheetError(f"{quoted(pair)}: write FIELD={what}, once for each field.")
        mapping[name] = column
    return mapping


class Matcher:
    """Finds each field's columns. `mapping` gives a field a heading, a letter, or "" for none.

    A heading that no field knows is tried without the words in `prefixes`.
    """

    def __init__(
        self, fields: Mapping[str, Column], mapping: Mapping[str, str], prefixes: Iterable[str] = ()
    ) -> None:
        self._fields, self._prefixes = fields, tuple(prefixes)
        self.mapping = {self.field_name(name): column for name, column in mapping.items()}
        self._mapped = {heading_key(column) for column in mapping.values()} - {""}
        self._ranks = cache(self._rank_fields)

    def is_heading(self, text: str) -> bool:
        """Codes of products and tanks do not count, since any row may hold them."""
        is_known = any(not self._fields[name].stands_for for name in self._ranks(text))
        return is_known or heading_key(text) in self._mapped

    def recall(self, remembered: Mapping[str, str], table: Table) -> dict[str, str]:
        """Add the pairs of an earlier mapping that this one leaves open, and return them."""
        taken = {index for asked in self.mapping.values() for index in _columns(table, asked)}
        recalled = {
            name: asked
            for name, asked in remembered.items()
            if name in self._fields.keys() - self.mapping.keys()
            and taken.isdisjoint(_columns(table, asked))
        }
        self.mapping |= recalled
        return recalled

    def match(self, table: Table) -> dict[str, list[int]]:
        """Return the column indexes of each field. Faults and warnings are added to the table."""
        found = {}
        for name, asked in self.mapping.items():
            if asked and (index := _find(table, asked)) is not None:
                found[name] = [index]
        taken = {index for [index] in found.values()}
        free = {i: text for i, text in enumerate(self._headings(table)) if i not in taken}
        runners_up = []
        for name, field in self._fields.items():
            if name in self.mapping or {*(field.halves or ()), field.stands_for} & set(found):
                continue
            ranks = {
                i: self._ranks(text)[name] for i, text in free.items() if name in self._ranks(text)
            }
            best = [index for index in ranks if ranks[index] == min(ranks.values())]
            if len(best) > 1 and any(len({row.cells[i] for i in best}) > 1 for row in table.rows):
                listed = " and ".join(map(table.column_name, best))
                message = f"The columns {listed} could each be {name}. Give its letter in {MAP}."
                table.faults.append(Remark(message, table.header_line))
            if chosen := _spread(field, free) or best[:1]:
                found[name] = chosen
                runners_up += [(name, index) for index in ranks if index not in best]
                free = {i: text for i, text in free.items() if i not in (*chosen, *best)}
        for name, index in runners_up:
            if index in free:
                used = table.column_name(found[name][0])
                message = f"It was not used, since {used} was taken as {name}; {MAP} changes that."
                table.warnings.append(Remark(message, table.header_line, table.column_name(index)))
        return {name: found[name] for name in self._fields if name in found}

    def _headings(self, table: Table) -> list[str]:
        """Return the headings, the unknown ones without a first word that all of them share."""
        if not (shared := _common_prefix(table.header)):
            return table.header
        return [t if self._ranks(t) else _words(t).removeprefix(shared) for t in table.header]

    def _rank_fields(self, heading: str) -> dict[str, int]:
        """Return how well each field fits a heading, after as few prefixes as give a match."""
        keys = {heading_key(heading), without_unit(heading)[0]}
        ranks = {name: _rank(field, heading) for name, field in self._fields.items()}
        for count in range(1, 4):
            if any(rank is not None for rank in ranks.values()):
                break
            keys = {rest for key in keys for rest in self._without_prefix(key)} - _VAGUE
            ranks = {
                name: count * _PREFIXED + rank
                for name, field in self._fields.items()
                for key in sorted(keys)
                if (rank := field.rank(key)) is not None
            }
        return {name: rank for name, rank in ranks.items() if rank is not None}

    def _without_prefix(self, key: str) -> Iterator[str]:
        for prefix in filter(key.startswith, self._prefixes):
            yield (rest := key.removeprefix(prefix))
            if prefix.endswith("station") and prefix != "station":  # a gas station is a station
                yield f"station{rest}"

    def field_name(self, name: str) -> str:
        if name in self._fields:
            return name
        for known, field in self._fields.items():
            if _rank(field, name) is not None:
                return known
        raise SpreadsheetError(f"{quoted(name)} is none of the fields {', '.join(self._fields)}.")


def _rank(field: Column, heading: str) -> int | None:
    rank = field.rank(heading_key(heading))
    return field.rank(without_unit(heading)[0]) if rank is None else rank


def _common_prefix(header: list[str]) -> str:
    """Return the first word of the headings if all have the same, as in a database's export."""
    named = [_words(text).split() for text in header if _words(text) and text != SKIP_REASON]
    firsts = {words[0] if len(words) > 1 else "" for words in named}
    return firsts.pop() if len(named) > 2 and len(firsts) == 1 else ""


def _columns(table: Table, asked: str) -> list[int]:
    """Return the columns that a heading or a letter may mean."""
    columns = list(enumerate(table.header)) if asked else []
    return (
        [index for index, text in columns if table.column_name(index) == asked]
        or [index for index, text in columns if text == asked]
        or [index for index, text in columns if text and heading_key(text) == heading_key(asked)]
        or [index for index, _ in columns[:702] if get_column_letter(index + 1) == asked]
    )


def _find(table: Table, asked: str) -> int | None:
    if len(found := _columns(table, asked)) == 1:
        return found[0]
    if found:
        message = f"Several columns are called {quoted(asked)}. Give the letter of one instead."
    else:
        message = f"No column is called {quoted(asked)}. The header has {listed_header(table)}."
    table.faults.append(Remark(message, table.header_line))
    return None


def listed_header(table: Table) -> str:
    return ", ".join(quoted(text) for text in table.header[:50] if text)


def _spread(field: Column, free: Mapping[int, str]) -> list[int]:
    """Return, in order, the columns of a field that has one column for each number."""
    keys = {index: without_unit(text)[0] for index, text in free.items()}
    if field.spread == WEEK:
        prefix = "^(demand|sales)|(demand|sales)$"
        days = [(weekday_number(re.sub(prefix, "", key)), index) for index, key in keys.items()]
        week = sorted((day, index) for day, index in days if day is not None)
        return [index for _, index in week] if [day for day, _ in week] == [*range(7)] else []
    pattern = f"(?:{field.spread})([0-9]{{1,2}})(?:size|capacity)?"
    found = {index: re.fullmatch(pattern, key) for index, key in keys.items() if field.spread}
    return [index for _, index in sorted((int(m[1]), index) for index, m in found.items() if m)]
