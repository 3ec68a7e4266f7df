"""The columns that say what each row is about, in a table whose headers do not all tell."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray
from geosolar.readers.tables import cells
from geosolar.readers.tables.headers import is_code, is_unrelated, meaning_of
from geosolar.readers.tables.period_headers import months_in, period_runs
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.titles import quantities_in
from geosolar.readers.tables.words import has_word, is_unit, is_word
from geosolar.variables import COLUMNS

_MOST_LABELS = 300


def labels_of(column: pd.Series) -> np.ndarray:
    """The cells as text, with "" for none."""
    codes, texts = cells.distinct(column)
    return np.array(texts.to_pylist(), dtype=object)[codes]


def numbers_of(table: Table, header: str) -> tuple[FloatArray, BoolArray]:
    """Roughly, to tell what a column holds: its numbers, and which cells are words."""
    codes, texts = cells.distinct(table.frame[header])
    numbers, words = cells.parse_numbers([text.rstrip("*#") for text in texts.to_pylist()], table.decimal)
    return cells.without_markers(numbers)[codes], words[codes]


def holds_numbers(table: Table, header: str) -> bool:
    if table.frame[header].dtype.kind == "M":
        return False
    numbers, words = numbers_of(table, header)
    return bool(np.isfinite(numbers).sum() > words.sum())


def quantity_column(table: Table, free: Sequence[str]) -> str | None:
    """Of the `free` columns, the one whose cells name the most variables."""
    scores = {}
    for header in free:
        labels = cells.distinct(table.frame[header])[1]
        if len(labels) <= _MOST_LABELS and not holds_numbers(table, header):
            texts = labels.to_pylist()[:-1]
            exact = sum(bool((meaning := meaning_of(text)) and meaning.role in COLUMNS) for text in texts)
            loose = sum(bool(quantities_in(text)) for text in texts)
            # A town called Sunshine does not make the towns quantities.
            if is_word(header, "quantity") or 4 * loose >= len(texts) > 0 or loose >= 3:
                scores[header] = (exact, loose, is_word(header, "quantity"))
    return max(scores, key=scores.__getitem__, default=None)


def unit_column(free: Sequence[str]) -> str | None:
    return next((header for header in free if is_word(header, "unit") or header.lower() == "uom"), None)


def column_of_units(table: Table, free: Sequence[str]) -> str | None:
    """By its cells, whatever the language of its header: most are units, and not just the letters of flags."""
    for header in free:
        labels = cells.distinct(table.frame[header])[1][:_MOST_LABELS].to_pylist()
        units = [label for label in labels if is_unit(label)]
        if 2 * len(units) >= len(labels) - 1 and any("/" in unit and not unit[0].isdigit() for unit in units):
            return header
    return None


def period_column(table: Table, role: str, free: Sequence[str]) -> str | None:
    """The first of the `free` columns, if its cells are years, months or days."""
    for header in free[:3]:
        labels = [text for text in dict.fromkeys(labels_of(table.frame[header])) if text]
        labels = [text for text in labels if not has_word(text, "comparison")] if len(labels) < 100 else labels
        numbers = [int(found[1]) for text in labels if (found := re.fullmatch(r"(\d+)(?:\.|[年년日일])?\W?", text))]
        if role == "year":
            fitting, fewest = sum(1800 <= number <= 2100 for number in numbers), 1
        elif role == "month":
            is_counted = numbers == list(range(1, 13)) and header == table.headers[0]
            fitting, fewest = 12 if is_counted else len(set(months_in(labels[:100])) - {0}), 3
        else:
            fitting, fewest = len(numbers) * (numbers == list(range(1, len(numbers) + 1)) and len(numbers) <= 31), 28
        if fitting >= max(fewest, 0.6 * len(labels)) and not (role == "year" and is_unrelated(header)):
            return header
    return None


def month_and_year_column(table: Table, free: Sequence[str]) -> str | None:
    """The first whose cells are such as "3/2020"."""
    for header in free:
        labels = list(filter(None, dict.fromkeys(labels_of(table.frame[header]))))[:_MOST_LABELS]
        dated = sum(len(run.periods) for run in period_runs(labels) if run.role == "date")
        if dated > 0.8 * len(labels) and not holds_numbers(table, header):
            return header
    return None


def station_column(table: Table, free: Sequence[str]) -> str | None:
    """The column of words with the most different ones, as of towns beside their countries."""
    wordy = [header for header in free if not holds_numbers(table, header) and table.frame[header].notna().any()]
    named = [header for header in wordy if not is_code(header)] or wordy
    return max(reversed(named), key=lambda header: table.frame[header].nunique(), default=None)
