"""The quantity of columns that have been made from a title, or from the labels of rows."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geosolar.readers.daily.layouts.row_labels import labels_of
from geosolar.readers.daily.layouts.surroundings import Surroundings
from geosolar.readers.tables import cells, titles
from geosolar.readers.tables.files import Unusable
from geosolar.readers.tables.headers import meaning_of
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.titles import OTHER, Quantity
from geosolar.readers.tables.words import has_word, is_unit, unit_spelt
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
            f'{around.table.name} is about "{found[1][:100]}", which is none of {", ".join(list(COLUMNS)[:-1])}. '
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
    plain = {meaning.role for header in headers if (meaning := meaning_of(header)) and not meaning.remark}
    units = {header: unit for header, unit in table.units.items() if header in table.headers}
    sentences = {header: named for header in headers if (named := _described_by(header))}
    for variable in (variable for variable in COLUMNS if variable not in plain):
        fitting = [header for header, named in sentences.items() if named.variable == variable]
        fitting = [header for header in fitting if has_word(header, "mean")] or fitting
        units |= {header: sentences[header].description for header in fitting}
        if len(fitting) == 1:
            around.notes.append(f'"{fitting[0]}" was read as {units[fitting[0]]}; --column {variable}=none stops that.')
    return replace(table, units=units)


def _described_by(label: str) -> Quantity | None:
    """None if it can be read as a header."""
    meaning = meaning_of(label)
    named = [] if (meaning and not meaning.remark) or is_unit(label) else titles.quantities_in(label)
    return named[0] if len(named) == 1 and (named[0].unit or not meaning) else None


def in_first_units(table: Table, notes: list[str]) -> Table:
    """An encyclopedia gives each value twice: "28.0 (82.4)" for "Mean maximum °C (°F)"."""
    frame = table.frame.copy(deep=False)
    for header in table.frame:
        found = re.fullmatch(r"(.+) ([^ (]+) \((\S+)\)", header)
        if found and any(unit_spelt(variable, found[2]) and unit_spelt(variable, found[3]) for variable in COLUMNS):
            first = [re.sub(r"\s*\([-−\d.,]+\)$", "", text) for text in labels_of(frame[header])]
            if first != list(labels_of(frame[header])):
                frame[header] = cells.text_column(cells.as_text(first))
                frame = frame.rename(columns={header: f"{found[1]} ({found[2]})"})
    if frame.columns.equals(table.frame.columns) or not frame.columns.is_unique:
        return table
    notes.append("the numbers in brackets, which are in a second unit, were not read.")
    return replace(table, frame=frame, headers=tuple(frame))
