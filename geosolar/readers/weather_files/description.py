"""How such a file is described, and the steps from its lines to a table that all of them share."""

import csv
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from geosolar.errors import InputError
from geosolar.readers.agencies.description import Column, Format
from geosolar.readers.tables import cells, limits
from geosolar.readers.tables.files import Source, Unusable
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.text.encoding import Text

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)"
Line = tuple[int, str]
"""Its number in the file, and its text."""
Row = tuple[int, Sequence[str]]
_PLAIN_ROLES = ("station", "name", "lon", "lat", "elevation", "date", "year", "month", "day", "doy", "hour", "minute")


@dataclass(frozen=True)
class Parsed:
    table: Table
    format: Format


@dataclass(frozen=True)
class WeatherFile:
    signature: re.Pattern[str]
    """Matches at the start of the file."""
    read: Callable[[Source, str | None], Parsed]
    """From the file and the code page that the user has named."""


def described(agency: str, name: str, columns: Mapping[str, Column], **more: Any) -> Format:
    """A header such as "station" or "lat" has the role of that name."""
    plain = {role: Column(role) for role in _PLAIN_ROLES}
    named = {header.lower(): column for header, column in columns.items()}
    return Format(agency, name, lambda names: False, plain | named, **more)


def lines_of(source: Source, encoding: str | None) -> list[Line]:
    """Those that are not empty."""
    return [(number, line) for number, line in enumerate(all_lines(source, encoding), 1) if line.strip(" \t,;")]


def all_lines(source: Source, encoding: str | None) -> list[str]:
    if source.size > limits.WEATHER_FILE_BYTES:
        limit = limits.size_text(limits.WEATHER_FILE_BYTES)
        raise InputError(f"{source.name} is over {limit}, the limit for its format. Split it by station or period.")
    return b"".join(Text(source, encoding).blocks()).decode().split("\n")


def split_at_commas(lines: Iterable[Line]) -> list[Row]:
    """Without the empty cells that a spreadsheet adds at the end of a line."""
    stripped = ((number, line.rstrip(", \t")) for number, line in lines)
    return [(number, next(csv.reader([line])) if '"' in line else line.split(",")) for number, line in stripped]


def table_of(source: Source, rows: Iterable[Row], headers: Sequence[str], preamble: Iterable[str] = ()) -> Table:
    """Of text cells. Every row must have a cell for each header; a column whose header is "" is left out."""
    limits.check_table(source.name, columns=len(headers))
    numbers, texts = [], {place: list[str]() for place, header in enumerate(headers) if header}
    for number, row in rows:
        if len(row) != len(headers):
            raise InputError(
                f"{source.name}, line {number}: there are {len(row)} values, where the format has {len(headers)}. "
                "Correct or delete the line. If the file is cut off, copy it again."
            )
        numbers.append(number)
        for place, column in texts.items():
            column.append(sys.intern(row[place].strip()))  # values repeat, and a long file has millions
    if not numbers:
        raise Unusable(f"{source.name} has a header but no rows. Export it again.")
    columns = {headers[place]: pd.array(column, dtype=cells.TEXT) for place, column in texts.items()}
    return as_table(source, pd.DataFrame(columns), np.array(numbers), preamble)


def as_table(source: Source, frame: pd.DataFrame, lines: np.ndarray, preamble: Iterable[str] = ()) -> Table:
    return Table(frame, source.name, {}, tuple(preamble), tuple(frame.columns), lines, ".", "plain text lines")


def with_columns(table: Table, notes: Iterable[str] = (), **columns: Any) -> Table:
    """Add columns, or what the header says of the station, as in `lat="43.3"`. Empty texts and None are left out."""
    given = {name: value.strip() if isinstance(value, str) else value for name, value in columns.items()}
    given = {name: value for name, value in given.items() if not isinstance(value, str | None) or value}
    frame = table.frame.assign(**given)
    return replace(table, frame=frame, headers=tuple(frame.columns), notes=(*table.notes, *notes))


def found_in(lines: Iterable[str], pattern: str) -> str:
    """The first group of the first line that has `pattern`, in any letter case; "" if none has."""
    matches = (re.search(pattern, line[:1000], re.IGNORECASE) for line in lines)
    return next((match[1].strip() for match in matches if match), "")
