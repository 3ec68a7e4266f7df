"""Columns stacked under each other, and spread out again by quantity."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from geosolar.errors import InputError, listing
from geosolar.readers.tables import cells, limits
from geosolar.readers.tables.table import Table

QUANTITY = "\0quantity"
"""The label that becomes a column's header."""


@dataclass(frozen=True)
class Block:
    """One column of values, with what its header says of them."""

    header: str
    labels: Mapping[str, str] = field(default_factory=dict)
    """By role: a month, a day, a station, or the `QUANTITY`."""


def stacked(table: Table, labels: Mapping[str, pd.Series], blocks: Sequence[Block], once: bool) -> Table:
    """A row for each combination of the rows' `labels` and the blocks', and a column for each quantity.

    If it is to come only `once`, a table in which many come again is refused.
    """
    count = len(table.frame)
    limits.check_table(table.name, cells=20 * count * len(blocks))
    rows, of_block = np.repeat(np.arange(count), len(blocks)), np.tile(np.arange(len(blocks)), count)
    long = {name: _coded(column).take(rows) for name, column in labels.items()}
    for role in dict.fromkeys(role for block in blocks for role in block.labels):
        long[role] = pd.Categorical([block.labels.get(role) for block in blocks]).take(of_block)
    quantities = pd.Categorical(long.pop(QUANTITY))
    keys = pd.DataFrame({name: column.codes for name, column in long.items()})
    key = keys.groupby(list(keys), sort=False).ngroup().to_numpy()
    again = pd.Series(key).groupby([key, quantities.codes]).cumcount().to_numpy()
    if once and (again > 0).mean() > 0.2:
        raise InputError(
            f"{table.place(int(rows[(again > 0).argmax()]))} is about the same station and period as a row above it, "
            f"and so are many more. The columns are {listing(table.headers, 12)}. Name the one that tells the rows "
            "apart, as in --column station=HEADER or year=HEADER, or give each table a file of its own."
        )
    target = pd.factorize(key + again * (key.max() + 1))[0]
    first = np.unique(target, return_index=True)[1]
    frame = {name: pd.Series(column.take(first)) for name, column in long.items()}
    values = _cells([table.frame[block.header] for block in blocks], table.decimal)
    for code in pd.unique(quantities.codes[quantities.codes >= 0]):
        source, own = np.full(len(first), -1), quantities.codes == code
        source[target[own]] = (of_block * count + rows)[own]
        frame[str(quantities.categories[code])] = pd.Series(values.take(source, allow_fill=True))
    lines = (np.arange(1, count + 1) if table.lines is None else table.lines)[rows[first]]
    return replace(table, frame=pd.DataFrame(frame), headers=tuple(frame), lines=lines, groups={})


def _coded(column: pd.Series) -> pd.Categorical:
    codes, texts = cells.distinct(column)
    merged, names = pd.factorize(np.array([text or None for text in texts.to_pylist()], dtype=object))
    return pd.Categorical.from_codes(merged[codes], pd.Index(names, dtype=cells.TEXT))


def _cells(columns: Sequence[pd.Series], decimal: str | None) -> pd.api.extensions.ExtensionArray:
    """One column after another: numbers if all are, else text."""
    if all(column.dtype.kind in "fi" for column in columns):
        return pd.Series(np.concatenate([column.to_numpy(float, na_value=np.nan) for column in columns])).array
    texts = [
        cells.as_text(column.astype("string").str.replace(".", decimal or ".") if column.dtype.kind == "f" else column)
        for column in columns
    ]
    return cells.text_column(pa.chunked_array(texts, pa.large_string())).array
