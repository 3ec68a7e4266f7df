"""The quantity of columns that have been made from a title, or from the labels of rows."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geosolar.readers.daily.layouts.surroundings import Surroundings
from geosolar.readers.tables import titles
from geosolar.readers.tables.files import Unusable
from geosolar.readers.tables.headers import meaning_of
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.titles import OTHER, Quantity
from geosolar.readers.tables.words import is_unit, unit_spelt
from geosolar.units import fold
from geosolar.variables import COLUMNS

VALUES = "values"
"""The header of values whose quantity is named nowhere, by which `--column` names it."""


def of_whole_table(around: Surroundings, unit_text: str = "", by_file: bool = True) -> str | None:
    """The header for all the table's values."""
    asked = next((role for role, header in around.overrides.columns.items() if header.lower() == VALUES), None)
    found = around.quantity(by_file)
    if found and found[0].variable != OTHER:
        return replace(found[0], unit=unit_spelt(found[0].variable, unit_text) or found[0].unit).description
    if asked in COLUMNS and not (found and around.table.sheet):
        prose = (*around.table.preamble, *around.table.legend)
        unit = unit_spelt(asked, unit_text) or titles.unit_stated(asked, prose)
        unit = unit or next(filter(None, (titles.unit_in_prose(asked, line) for line in prose[:3])), None)
        return f"{VALUES} ({unit.name})" if unit else VALUES
    return None


def unnamed(around: Surroundings, layout: str) -> Unusable:
    """The refusal of a table for which `of_whole_table` gives nothing."""
    found = around.quantity()
    mend = f"as in --column sunshine={VALUES}"
    if found and found[0].variable == OTHER:
        return Unusable(
            f'{around.table.name} is about "{found[1][:60]}", which is none of {", ".join(list(COLUMNS)[:-1])}. '
            f"If it is, say which, {mend}."
        )
    return Unusable(
        f"{around.table.name} has {layout}, but its title, sheet and file name do not tell of which one quantity. "
        f"Name it, {mend}."
    )


def with_units(labels: np.ndarray, units: np.ndarray | None) -> np.ndarray:
    """Each row's quantity as a header: with the row's unit, and never with the name of another role."""
    pairs = list(zip(_one_spelling(labels), [""] * len(labels) if units is None else _one_spelling(units), strict=True))
    headers = {}
    for label, unit in dict.fromkeys(pairs):
        meaning = meaning_of(label)
        if meaning and meaning.role not in COLUMNS:
            headers[label, unit] = f"{label} row"
        elif unit and meaning and meaning.unit and unit_spelt(meaning.role, unit):
            headers[label, unit] = f"{re.sub(r' *[(].*', '', label)} ({unit})"
        else:
            is_needed = unit and not (meaning and meaning.unit)
            headers[label, unit] = f"{label} ({unit.strip('()')})" if is_needed else label
    return np.array([headers[pair] for pair in pairs], dtype=object)


def _one_spelling(texts: np.ndarray) -> list[str]:
    """The first of those that differ only in case, spaces or a full stop."""
    first: dict[str, str] = {}
    usual = {text: first.setdefault("".join(fold(text).split()).rstrip("."), text) for text in dict.fromkeys(texts)}
    return [usual[text] for text in texts]


def described(around: Surroundings, table: Table, headers: Sequence[str]) -> Table:
    """A label may be a sentence. It counts for the variable that it names, if no plain label does."""
    plain = {meaning.role for header in headers if (meaning := meaning_of(header))}
    units = {header: unit for header, unit in table.units.items() if header in table.headers}
    for header in headers:
        named: list[Quantity] = [] if meaning_of(header) or is_unit(header) else titles.quantities_in(header)
        if len(named) == 1 and named[0].variable not in (*plain, OTHER):
            units[header] = named[0].description
            around.notes.append(
                f'"{header}" was read as {units[header]}; --column {named[0].variable}=none stops that.'
            )
    return replace(table, units=units)
