"""What a table leaves to the lines above it, to the name of its sheet or to that of its file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from geosolar.errors import InputError
from geosolar.readers.daily.overrides import Overrides
from geosolar.readers.tables import titles
from geosolar.readers.tables.headers import meaning_of
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.titles import OTHER, Quantity, plain_line
from geosolar.readers.tables.words import has_word

_TITLE_LINES = 12
_LINE, _SHEET, _FILE = "the title", "the sheet's name", "the file's name"


@dataclass
class Surroundings:
    table: Table
    filename: str
    overrides: Overrides
    notes: list[str] = field(default_factory=list)
    stem: str = ""
    """The file's name, less what has been taken from it. What is left may name the station."""
    station: str | None = None
    """As the title names it."""
    sheet_is_station: bool = True

    def __post_init__(self) -> None:
        self.stem = PurePath(self.filename).stem

    def _texts(self) -> Iterator[tuple[str, list[str]]]:
        above = (*self.table.preamble[:_TITLE_LINES], *self.table.preamble[_TITLE_LINES:][-3:])
        yield _LINE, [line for line in map(plain_line, above) if line]
        yield _SHEET, [self.table.tab] * bool(self.table.tab)
        yield _FILE, [PurePath(self.filename).stem]

    def quantity(self, by_file: bool = True) -> tuple[Quantity, str] | None:
        """The one quantity that is named, and the text that names it."""
        for where, texts in self._texts():
            named = [(each, text) for text in texts for each in titles.quantities_in(text)]
            variables = {each.variable for each, _ in named} - {OTHER}
            if named and (not variables or named[0][0].variable == OTHER or self._is_derived(texts)):
                return Quantity(OTHER), named[0][1]
            if len(variables) == 1 and (by_file or where != _FILE):
                return self._taken([pair for pair in named if pair[0].variable != OTHER], where)
        return None

    def _is_derived(self, texts: list[str]) -> bool:
        return any("anomal" in text.lower() for text in texts)

    def _taken(self, named: list[tuple[Quantity, str]], where: str) -> tuple[Quantity, str]:
        found, text = max(reversed(named), key=lambda pair: (pair[0].unit is not None, pair[1].isascii()))
        prose = (*self.table.preamble, *self.table.legend)
        found = replace(found, unit=found.unit or titles.unit_stated(found.variable, prose))
        if where == _LINE:
            self.station = next(filter(None, (titles.place_in(text) for _, text in reversed(named))), None)
        if titles.quantities_in(self.table.tab):
            self.sheet_is_station = False
        self.stem = titles.without_quantity(self.stem) or self.stem
        self.notes.append(f'the values were read as {found.description}, from {where}, "{text[:100]}".')
        return found, text

    def period(self, role: str) -> int | None:
        """The table's "year" or "month", if one is named, and none other."""
        if role in self.overrides.period or self.overrides.is_off(role):
            return self.overrides.period.get(role)
        named: dict[int, tuple[str, str]] = {}
        for where, texts in self._texts():
            for text in filter(self._may_date, texts) if where == _LINE else texts:
                numbers = titles.periods_in(text)[role == "month"]
                if len(numbers) > 1 or (role == "year" and "normal" in text.lower()):
                    if where == _FILE and named:  # the sheets share out the years of the file
                        continue
                    return None
                named |= dict.fromkeys(numbers, (where, text))
        if len(named) > 1:
            said = " but ".join(f"{number} by {where}" for number, (where, _) in named.items())
            raise InputError(
                f"{self.table.name} has no column for the {role}, which is {said}. Add --unit {role}=NUMBER."
            )
        if not named:
            return None
        number, (where, text) = named.popitem()
        self.sheet_is_station &= not any(titles.periods_in(self.table.tab))
        self.stem = titles.without_period(self.stem)
        self.notes.append(f"the {role} was taken from {where}; --unit {role}=NUMBER gives another.")
        return number

    def _may_date(self, line: str) -> bool:
        """Not so a line on the source, or on when the station was opened."""
        if re.search(r"(?i)(?<!first )(?<!last )(?<!start )(?<!end )\b(year|month) ?[:=]", line):
            return True
        label = meaning_of(line.replace("=", ":").replace(",", ":").replace(";", ":").split(":")[0])
        if label:
            return label.role in ("year", "month", "date") or bool(titles.quantities_in(line))
        is_first = line == next(self._texts())[1][0] and ":" not in line and "©" not in line
        is_short = len(line.split()) <= 2 and ":" not in line and not has_word(line, "unit")
        return is_first or is_short or bool(titles.quantities_in(line))
