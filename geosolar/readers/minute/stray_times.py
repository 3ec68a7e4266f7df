"""Rows whose date cannot be right: a mistyped year, or a few rows far from all the others of their file."""

import dataclasses
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray, IntArray
from geosolar.errors import InputError, counted, warn
from geosolar.readers.minute.merging import FileRows
from geosolar.sky.timeline import DAY_S, usual_step

_APART_S = 27 * DAY_S
_FEW_S, _MISTYPED_S = 3600, 7 * DAY_S
_EARLIEST_S, _LATEST_S = (pd.Timestamp(year, 1, 1).timestamp() for year in (1900, 2200))


def without_stray_times(parts: Iterable[tuple[str, FileRows]]) -> Iterator[tuple[str, FileRows]]:
    """Each part comes with the name of its file. A long file is several parts in a row."""
    last_name, rows = "", 0
    for name, part in parts:
        before = rows if name == last_name else 0
        last_name, rows = name, before + len(part.seconds)
        yield name, _without_strays(part, name, before)


def _without_strays(part: FileRows, name: str, rows_before: int) -> FileRows:
    """`rows_before` counts the rows of the file that earlier parts held."""

    def place(row: int) -> str:
        return f"{name}, data row {rows_before + row + 1:,}"

    stray = np.zeros(len(part.seconds), dtype=bool)
    for rows in _stray_groups(part.seconds):
        stray[rows] = True
    if (wrong := ~stray & ((part.seconds < _EARLIEST_S) | (part.seconds > _LATEST_S))).any():
        year = 1970 + part.seconds[wrong.argmax()] // (365.2425 * DAY_S)
        raise InputError(f"{place(int(wrong.argmax()))} has a time in the year {year:.0f}. Mend or delete that row.")
    if (part.seconds[~stray] > pd.Timestamp.now("UTC").timestamp() + 2 * DAY_S).any():
        warn("Some of the times lie in the future. Unless the data are modelled, check how the dates are written.")
    if not stray.any():
        return part
    first = int(stray.argmax())
    warn(
        f"{place(first)}: {np.datetime64(int(part.seconds[first]) // 60, 'm')} UTC is far from the other dates, as if "
        f"mistyped or from a logger that had lost its date. Left out {counted(int(stray.sum()), 'such row')}; "
        "correct the dates to use them."
    )
    values = {component: column[~stray] for component, column in part.values.items()}
    return dataclasses.replace(part, seconds=part.seconds[~stray], values=values)


def _stray_groups(seconds: FloatArray) -> list[IntArray]:
    """Of the groups of rows that lie weeks apart, those that are too short to be a record or have the wrong year."""
    rows = np.flatnonzero(np.abs(seconds) < 1e12)
    rows = rows[np.argsort(seconds[rows], kind="stable")]
    groups = np.split(rows, np.flatnonzero(np.diff(seconds[rows]) > _APART_S) + 1)
    main = max(groups, key=len)
    if len(groups) == 1 or len(main) < 10:
        return []
    step_s = usual_step(seconds[main])
    return [
        group
        for group in groups
        if (len(group) * step_s <= _FEW_S and len(group) < 0.1 * len(main))
        or (len(group) * step_s <= _MISTYPED_S and len(group) <= len(main) / 2 and _year_leaps(seconds, group))
    ]


def _year_leaps(seconds: FloatArray, group: IntArray) -> bool:
    """Whether only the year changes at one end of a group of rows, while month, day and time run on."""
    for row in (group.min() - 1, group.max()):
        pair = seconds[max(row, 0) : row + 2]
        if len(pair) == 2 and ((pair > _EARLIEST_S) & (pair < _LATEST_S)).all():
            before, after = pd.to_datetime(pair, unit="s")
            years = round((pair[1] - pair[0]) / (365.2425 * DAY_S))
            if years and 0 < (after - pd.DateOffset(years=years) - before).total_seconds() < DAY_S:
                return True
    return False
