"""What was understood of the records: formats, columns, units, stations, periods, gaps and flags."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from geosolar.errors import collect_warnings
from geosolar.export.tables import check_table_path, write_table
from geosolar.readers.daily.records import Reading
from geosolar.runtime.outputs import PathLike, check_not_input
from geosolar.screening import Screening, screen
from geosolar.variables import COLUMNS
from geosolar.workflows.inputs import read_tidy
from geosolar.workflows.settings import ReadSettings

_COUNTED = ("radiation", "sunshine", "cloud")


@dataclass(frozen=True)
class RecordsDescription:
    records: pd.DataFrame
    files: pd.DataFrame
    columns: pd.DataFrame
    stations: pd.DataFrame
    screening: Screening
    warnings: tuple[str, ...]


def inspect(settings: ReadSettings, astronomy: str, output: PathLike | None, overwrite: bool) -> RecordsDescription:
    if output is not None:
        check_table_path(output, overwrite)
    with collect_warnings() as warnings:
        reading = read_tidy(settings)
        screening = screen(reading.records, astronomy)
    entries = [
        (each.name, each.content, each.format, each.rows, each.remark if each.content == "passed over" else "")
        for each in reading.entries
    ]
    files = pd.DataFrame(entries, columns=["file", "content", "format", "rows", "remark"])
    summary = _stations(reading.records).assign(left_out=screening.counts.sum(axis=1).to_numpy())
    if output is not None:
        check_not_input(output, *reading.records.attrs["originals"], settings.stations)
        write_table(reading.records, output, overwrite=overwrite)
    return RecordsDescription(reading.records, files, _columns(reading), summary, screening, tuple(warnings))


def _columns(reading: Reading) -> pd.DataFrame:
    rows: list[tuple[str, str, str | None, str | None]] = []
    for table in reading.tables:
        units = dict(reversed(table.units))
        for role, header in table.roles.headers.items():
            is_used = role in units if role in COLUMNS else role != "hour" or table.times is not None
            rows.append((table.name, header, role if is_used else None, units.get(role)))
        rows += [(table.name, header, None, None) for header in table.unread]
    return pd.DataFrame(rows, columns=["file", "header", "role", "unit"])


def _stations(records: pd.DataFrame) -> pd.DataFrame:
    """A gap is a stretch with no radiation, sunshine or cloud, between dates that have some."""
    codes = records["station"].cat.codes.to_numpy()
    starts = np.flatnonzero(np.diff(codes, prepend=-1))
    ends = np.r_[starts[1:], len(codes)]
    described = [name for name in ("station", "name", "lon", "lat", "elevation") if name in records]
    summary = records[described].iloc[starts].reset_index(drop=True)
    dates, monthly = records["date"].to_numpy(), records["monthly"].to_numpy()
    summary = summary.assign(start=dates[starts], end=dates[ends - 1], monthly=monthly[starts], rows=ends - starts)
    present = {variable: records[COLUMNS[variable]].notna().to_numpy() for variable in _COUNTED}
    for variable, filled in present.items():
        summary[variable] = np.add.reduceat(filled, starts, dtype=np.int64)
    useful = np.logical_or.reduce(list(present.values()))
    gaps = [_gaps(dates[a:b][useful[a:b]], monthly[a:b][useful[a:b]]) for a, b in zip(starts, ends, strict=True)]
    return summary.assign(
        gaps=[len(each) for each in gaps],
        gap_days=[int(each.sum()) for each in gaps],
        longest_gap_days=[int(each.max(initial=0)) for each in gaps],
    )


def _gaps(dates: np.ndarray, monthly: np.ndarray) -> np.ndarray:
    days = dates.astype("datetime64[D]")
    following = days + np.timedelta64(1, "D")
    following[monthly] = days[monthly].astype("datetime64[M]") + np.timedelta64(1, "M")
    lengths = (days[1:] - np.maximum.accumulate(following)[:-1]).astype(np.int64)
    return lengths[lengths > 0]
