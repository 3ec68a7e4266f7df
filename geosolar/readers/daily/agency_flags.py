"""What an agency's quality flags and signs say of a column's values."""

import re
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray
from geosolar.errors import counted, listing
from geosolar.readers.agencies.description import Column, Format, header_key
from geosolar.readers.daily.column_roles import ColumnMatch
from geosolar.readers.tables import cells
from geosolar.readers.tables.table import Table


def without_signs(table: Table, match: ColumnMatch) -> Table:
    """With the numbers that they stand for."""
    if not match.spec.signs:
        return table
    codes, texts = cells.distinct(table.frame[match.header])
    spelt = [match.spec.signs.get(text.removesuffix(".0"), text) for text in texts.to_pylist()]
    return replace(table, frame=table.frame.assign(**{match.header: pd.array(spelt, dtype=cells.TEXT)[codes]}))


def flagged(table: Table, spec: Column, flags: tuple[int, ...] | tuple[str, ...]) -> BoolArray:
    """The rows in which the column has one of the `flags`."""
    header = next((header for header in table.frame if spec.flag and header_key(header) == spec.flag), None)
    if header is None or not flags:
        return np.zeros(len(table.frame), dtype=bool)
    return np.isin(table.frame[header].astype(str) if isinstance(flags[0], str) else table.numbers(header), flags)


def without_flagged(
    values: FloatArray, table: Table, match: ColumnMatch, format: Format, notes: list[str]
) -> FloatArray:
    known = ~np.isnan(values)
    if count := int((flagged(table, match.spec, format.accumulation_flags) & known).sum()):
        notes.append(
            f'{counted(count, "value")} of "{match.header}", flagged {listing(format.accumulation_flags)}, belong to '
            "totals over several days. They were read as they stand, so only their sum is right."
        )
    suspect = flagged(table, match.spec, format.suspect_flags) & known
    if count := int(suspect.sum()):
        variable = match.spec.role
        verb = "was" if count == 1 else "were"
        notes.append(f"{counted(count, 'value')} of {variable} that {format.agency} flags as suspect {verb} not read.")
    return np.where(suspect | flagged(table, match.spec, format.missing_flags), np.nan, values)


def check_ranks(table: Table, spec: Column, format: Format | None) -> np.ndarray | None:
    """The quality code decides, and between equal codes the name of the file. NaN where the code is unknown."""
    if format is None or not format.provisional:
        return None
    ranks = np.full(len(table.frame), np.nan if format.check_levels else 0, dtype=np.float32)
    for level, code in enumerate(format.check_levels):
        ranks[flagged(table, spec, (code,))] = 2 * level
    return ranks - bool(re.search(format.provisional, "/".join(PurePath(table.name).parts[-2:])))
