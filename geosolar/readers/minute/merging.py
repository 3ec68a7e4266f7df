"""The rows of many files as one series, in order and with each time once."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.errors import InputError, counted, warn
from geosolar.sky.timeline import COMPONENTS, Samples

_SAME_WM2 = 1


@dataclass(frozen=True)
class FileRows:
    """The rows of one file in their own order: times in UTC, and W/m² by component.

    `stamp` is what the format says that a time marks, and `place` what it says of station, lon, lat and elevation.
    """

    format: str
    seconds: FloatArray
    values: dict[str, FloatArray]
    columns: dict[str, str]
    zone: str
    stamp: str | None = None
    place: dict[str, Any] = field(default_factory=dict)


def joined(times: list[FloatArray], values: list[dict[str, FloatArray]]) -> tuple[Samples, dict[str, Any]]:
    """The series, and counts of what was mended. The lists are emptied on the way, to free their memory."""
    lengths = [len(part) for part in times]
    seconds = _concatenated(times)
    columns = {
        name: _concatenated(
            [
                part.pop(name) if name in part else np.full(n, np.nan, np.float32)
                for part, n in zip(values, lengths, strict=True)
            ]
        )
        for name in COMPONENTS
        if any(name in part for part in values)
    }
    counts = {"rows": len(seconds), "rows_without_time": 0, "repeated_rows": 0, "conflicting_times": 0}
    if (seconds[1:] > seconds[:-1]).all():
        return Samples(seconds, columns), counts

    counts["rows_without_time"] = int(np.isnan(seconds).sum())
    if counts["rows_without_time"]:
        warn(f"Left out {counted(counts['rows_without_time'], 'row')} without a time.")
    order = np.argsort(seconds, kind="stable")[: len(seconds) - counts["rows_without_time"]]
    seconds = seconds[order]
    for name in columns:
        columns[name] = columns[name][order]
    del order
    repeats = np.r_[False, seconds[1:] == seconds[:-1]][: len(seconds)]
    if not repeats.any():
        return Samples(seconds, columns), counts
    conflicts = _merge_repeats(seconds, columns, repeats)
    counts |= {"repeated_rows": int(repeats.sum()), "conflicting_times": conflicts}
    for name in columns:
        columns[name] = columns[name][~repeats]
    return Samples(seconds[~repeats], columns), counts


def _concatenated(pieces: list[FloatArray]) -> FloatArray:
    """Unlike `np.concatenate`, this frees each piece once it is copied."""
    if len(pieces) == 1:
        return pieces.pop()
    whole = np.empty(sum(map(len, pieces)), dtype=np.result_type(*{piece.dtype for piece in pieces}))
    end = len(whole)
    while pieces:
        piece = pieces.pop()
        whole[end - len(piece) : end] = piece
        end -= len(piece)
    return whole


def _merge_repeats(seconds: FloatArray, columns: dict[str, FloatArray], repeats: np.ndarray) -> int:
    """Give the first row of each time the value that its rows agree on, or none; count the times with none."""
    rows = np.flatnonzero(repeats | np.r_[repeats[1:], False])
    starts = np.flatnonzero(~repeats[rows])
    conflict = np.zeros(len(starts), dtype=bool)
    for column in columns.values():
        low, high = np.fmin.reduceat(column[rows], starts), np.fmax.reduceat(column[rows], starts)
        differ = high - low > _SAME_WM2
        column[rows[starts]] = np.where(differ, np.nan, (low + high) / 2)
        conflict |= differ
    count = int(conflict.sum())
    text = f"Merged {counted(int(repeats.sum()), 'row')} whose time had come before."
    if count:
        first = np.datetime64(int(seconds[rows[starts[conflict.argmax()]]]), "s")
        if count > 0.2 * (len(seconds) - repeats.sum()) and repeats.sum() > 100:
            raise InputError(
                f"{counted(count, 'time')} have several different values, the first at {first} UTC. Either the "
                "data are of several stations (give one at a time), or the times have lost their seconds or minutes."
            )
        text += f" At {counted(count, 'time')} their values differ and are left out, the first at {first} UTC."
    warn(text)
    return count
