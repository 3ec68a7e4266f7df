"""A table with all its values in one column. Another names their quantities row by row, or else the title does."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.errors import InputError
from geosolar.readers.daily.layouts import quantities, row_labels
from geosolar.readers.daily.layouts.stacking import QUANTITY, Block, stacked
from geosolar.readers.daily.layouts.surroundings import Surroundings
from geosolar.readers.tables import cells
from geosolar.readers.tables.headers import is_code, meaning_of
from geosolar.readers.tables.stacked_headers import may_be_place
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.titles import quantities_in
from geosolar.readers.tables.words import is_unit, is_word, unit_spelt
from geosolar.variables import COLUMNS


def by_value_column(around: Surroundings, labels: Sequence[str], free: Sequence[str]) -> Table | None:
    """`labels` are the columns that date and place the rows. None if the table is not of this kind."""
    table = around.table
    numeric = [header for header in free if not is_code(header) and row_labels.holds_numbers(table, header)]
    plain = [header for header in numeric if _says_nothing(header)]
    if len(valued := plain or numeric) != 1:
        return None
    value, rest = valued[0], [header for header in free if header != valued[0]]
    unit_header = row_labels.unit_column(rest) or row_labels.column_of_units(table, rest)
    rest = [header for header in rest if header != unit_header]
    in_header = found[1] if (found := re.search(r"[(\[](.*)[)\]]", value)) else value * is_unit(value)
    stated = in_header or table.units.get(value, "")
    units = np.full(len(table.frame), stated, dtype=object) if is_unit(stated) else None
    roles = {meaning.role for header in labels if (meaning := meaning_of(header))}
    if header := row_labels.quantity_column(table, rest):
        names, layout = row_labels.labels_of(table.frame[header]), "a row for each quantity"
        around.notes.append(f'"{header}" was read as the quantity of each row, and "{value}" as its value.')
    elif not (plain or may_be_place(value)):
        return None
    elif name := quantities.of_whole_table(around, stated, by_file=bool(plain)):
        _refuse_second_title(table, labels, value)
        names, layout, units = np.full(len(table.frame), name, dtype=object), "", None
    elif plain and not {"lon", "lat"} <= roles:
        raise quantities.unnamed(around, f'its values in "{value}"')
    else:
        return None
    units = row_labels.labels_of(table.frame[unit_header]) if unit_header else units
    columns = {each: table.frame[each] for each in labels}
    columns[QUANTITY] = pd.Series(quantities.with_units(names, units), dtype=object)
    rest = [each for each in rest if each != header]
    if not {"station", "name"} & roles and (station := _telling_apart(table, columns, rest)):
        columns["station"] = table.frame[station]
        around.notes.append(f'"{station}" was read as the station; --column station=HEADER chooses another.')
    long = stacked(table, columns, [Block(value)], once=False)
    long = quantities.described(around, long, [each for each in long.headers if each not in columns])
    return replace(long, layout=layout)


def _says_nothing(header: str) -> bool:
    """As "Value", "Amount (h)" and "mm" do."""
    name = re.sub(r"[(\[].*", "", header)
    is_bare_unit = any(unit_spelt(variable, header) for variable in COLUMNS)
    return is_word(name, "value") or is_bare_unit or (is_word(name, "filler") and name != header)


def _telling_apart(table: Table, columns: dict[str, pd.Series], rest: Sequence[str]) -> str | None:
    """The only column of words without which a date and its quantity come again and again."""
    keys = pd.DataFrame(columns)
    if keys.duplicated().mean() < 0.3:
        return None
    wordy = [header for header in rest if not row_labels.holds_numbers(table, header)]
    fitting = [header for header in wordy if keys.assign(**{"\0": table.frame[header]}).duplicated().mean() < 0.01]
    places = [each for each in fitting if all(map(may_be_place, set(row_labels.labels_of(table.frame[each]))))]
    return places[0] if len(places) == 1 else None


def _refuse_second_title(table: Table, labels: Sequence[str], value: str) -> None:
    """Tables of two quantities, one under the other, have the same header."""
    empty = np.flatnonzero(table.frame[value].isna().to_numpy()[:-1] & table.frame[value].notna().to_numpy()[1:])
    for row in empty[:2000]:
        texts = [cells.cell_text(cell) for cell in table.frame[list(labels)].iloc[row].dropna()]
        if len(texts) == 1 and quantities_in(texts[0]):
            raise InputError(
                f'{table.place(row)}: another table seems to begin here ("{texts[0][:40]}"). '
                "Put each in a file or sheet of its own."
            )
