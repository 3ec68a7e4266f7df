"""The files of `--satellite` as one archive, read in the window that is needed."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.errors import InputError, listing
from geosolar.readers.gis.satellite_cells import Neighbourhood
from geosolar.readers.gis.satellite_files import Stack, open_stack
from geosolar.readers.gis.satellite_series import Series
from geosolar.readers.gis.satellite_times import STEPS
from geosolar.runtime import progress
from geosolar.runtime.outputs import PathLike
from geosolar.sun.calendar import day_of_year
from geosolar.sun.day import LEAST_EXTRATERRESTRIAL_MJ, solar_day

_DAYS_OF_A_MEAN = 20
_VALUES_AT_ONCE = 4_000_000
_KM_A_DEGREE = 111.0


@dataclass(frozen=True, eq=False)
class Satellite:
    """A series for each grid among the files, which may be tiles, or periods of different resolution."""

    series: Sequence[Series]

    @property
    def is_daily(self) -> bool:
        return self.series[0].step == "day"

    @property
    def period(self) -> tuple[np.datetime64, np.datetime64]:
        return min(each.dates[0] for each in self.series), max(each.dates[-1] for each in self.series)

    @property
    def cell_degrees(self) -> float:
        """About the size of the finest cells."""
        stacks = [each.stacks[0] for each in self.series]
        sizes = [float(np.abs(np.diff(each.y)).min(initial=1e5 if each.crs else 1)) for each in stacks]
        return min(size / 1000 / _KM_A_DEGREE if size > 20 else size for size in sizes)

    def checked(self, lon: FloatArray, lat: FloatArray) -> "Satellite":
        """With the units confirmed by the values at these places; a tile without one is probed at its centre."""
        checked = []
        for series in self.series:
            stack = series.stacks[0]
            cells = Neighbourhood.of(stack, lon, lat)
            checked.append(series.checked(cells if cells.covered.any() else Neighbourhood.in_middle_of(stack)))
        return Satellite(checked)

    def covers(self, lon: FloatArray, lat: FloatArray) -> bool:
        return any(True for _ in self._around(lon, lat))

    def clearness(self, lon: FloatArray, lat: FloatArray, dates: np.ndarray) -> FloatArray:
        """G/G0 by date and place; NaN where unknown. `dates` are sorted. A mean stands for each of its days."""
        if self.is_daily:
            top = solar_day(lat, day_of_year(dates)[:, None]).extraterrestrial_mj.astype(np.float32)
            return self.radiation_mj(lon, lat, dates) / np.where(top >= LEAST_EXTRATERRESTRIAL_MJ, top, np.nan)
        months, month = np.unique(dates.astype("datetime64[M]"), return_inverse=True)
        found = np.full((len(months), len(lon)), np.nan, dtype=np.float32)
        for series, cells in self._around(lon, lat):
            own = series.dates.astype("datetime64[M]")
            done: dict[bytes, FloatArray] = {}
            for row, wanted in zip(found, months, strict=True):
                # Without that very month, the same month of the other years.
                fields = own == wanted if wanted in own else (own - wanted).astype(int) % 12 == 0
                fields |= series.step == "mean"
                if (key := fields.tobytes()) not in done:
                    mean = _mean([values for _, values in series.means(cells, fields)], len(cells.lon))
                    done[key] = cells.interpolate(mean[None])[0]
                np.copyto(row, done[key], where=np.isnan(row))
        return found[month]

    def radiation_mj(self, lon: FloatArray, lat: FloatArray, dates: np.ndarray) -> FloatArray:
        """By date and place, from daily fields."""
        found = np.full((len(dates), len(lon)), np.nan, dtype=np.float32)
        for series, cells in self._around(lon, lat):
            most = max(_VALUES_AT_ONCE // len(cells.lon), 1)
            for part in (slice(start, start + most) for start in range(0, len(dates), most)):
                np.copyto(found[part], cells.interpolate(series.days(cells, dates[part])), where=np.isnan(found[part]))
        return found

    def normal_clearness(self, lon: FloatArray, lat: FloatArray) -> FloatArray:
        """By calendar month and place, over all the files; a single row for a mean of whole years."""
        found = np.full((1 if self.series[0].step == "mean" else 12, len(lon)), np.nan, dtype=np.float32)
        for series, cells in self._around(lon, lat):
            means = _normals_of_days(series, cells) if self.is_daily else _normals_of_means(series, cells, len(found))
            np.copyto(found, cells.interpolate(means), where=np.isnan(found))
        return found

    def _around(self, lon: FloatArray, lat: FloatArray) -> Iterator[tuple[Series, Neighbourhood]]:
        pairs = ((series, Neighbourhood.of(series.stacks[0], lon, lat)) for series in self.series)
        return ((series, cells) for series, cells in pairs if cells.covered.any())


@contextmanager
def open_satellite(
    paths: Sequence[PathLike], variable: str | None = None, unit: str | None = None, step: str | None = None
) -> Iterator[Satellite]:
    """`variable`, `unit` and `step` say what the files do not. Use it from one thread, and `checked` first."""
    if step is not None and step not in STEPS:
        raise InputError(f'--satellite-step "{step}" is not known. Choose {", ".join(STEPS)}.')
    with ExitStack() as files:
        alike: dict[tuple[object, ...], list[Stack]] = {}
        with progress.task("Opening the satellite's files", len(paths)) as advance:
            for path in paths:
                stack = open_stack(path, variable, files)
                grid = (stack.crs, *(axis.round(4).tobytes() for axis in (stack.x, stack.y)))
                alike.setdefault((*grid, unit or stack.unit), []).append(stack)
                advance(1)
        series = [Series.of(stacks, unit, step) for stacks in alike.values()]
        if len(kinds := {each.step: each.stacks[0].name for each in series}) > 1:
            named = listing(f"{name} ({kind})" for kind, name in kinds.items())
            raise InputError(f"The time steps differ: {named}. Give the files of one product.")
        yield Satellite(series)


def _normals_of_means(series: Series, cells: Neighbourhood, rows: int) -> FloatArray:
    total, count = np.zeros((2, rows, len(cells.lon)))
    month = series.dates.astype("datetime64[M]").astype(int) % rows
    for field, values in series.means(cells, np.ones(len(month), dtype=bool)):
        total[month[field]] += np.nan_to_num(values)
        count[month[field]] += ~np.isnan(values)
    return total / np.where(count > 0, count, np.nan)


def _normals_of_days(series: Series, cells: Neighbourhood) -> FloatArray:
    radiation, top, count = np.zeros((3, 12, len(cells.lon)))
    dates = np.unique(series.dates)
    months = dates.astype("datetime64[M]")
    parallels, parallel = np.unique(cells.lat.round(2), return_inverse=True)
    with progress.task("Averaging the satellite's days", len(dates)) as advance:
        for month in np.unique(months):
            own, row = dates[months == month], month.astype(int) % 12
            values = series.days(cells, own)
            known = ~np.isnan(values)
            radiation[row] += np.nansum(values, axis=0)
            extraterrestrial_mj = solar_day(parallels, day_of_year(own)[:, None]).extraterrestrial_mj
            top[row] += (extraterrestrial_mj[:, parallel] * known).sum(axis=0)
            count[row] += known.sum(axis=0)
            advance(len(own))
    return radiation / np.where((count >= _DAYS_OF_A_MEAN) & (top > count), top, np.nan)


def _mean(fields: Sequence[FloatArray], cells: int) -> FloatArray:
    stacked = np.reshape(fields, (len(fields), cells))
    count = (~np.isnan(stacked)).sum(axis=0)
    return np.nansum(stacked, axis=0) / np.where(count > 0, count, np.nan)
