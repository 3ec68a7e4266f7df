"""Ordinary kriging of many days at once, while stations come and go.

The system is solved once, for every station at its best. A day on which m stations are missing or less sure
differs from it by a matrix of rank m (Woodbury's identity), so a cell costs that day m² operations, not n².
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import DTypeLike

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.geo.places import Places, chords_between
from geosolar.kriging.blocks import correlation_blocks, lower_inverse
from geosolar.kriging.fine_grid import Block, Blocks, Costs
from geosolar.kriging.patches import Patches, compact_groups
from geosolar.kriging.variogram import Variogram

_MOST_FOR_ONE_SYSTEM = 300
_FEWEST_IN_A_PATCH, _MOST_IN_A_GROUP = 4, 80
_SIZE_STEP = 4


@dataclass(frozen=True, eq=False)
class DailyProblem:
    """`values` is indexed by column, day and station; `noise` by day and station.

    The noise is a station's error as a share of the sill, and infinite on a day that it misses.
    """

    stations: Places
    values: FloatArray
    noise: FloatArray
    variogram: Variogram

    @property
    def present(self) -> BoolArray:
        return np.isfinite(self.noise)

    def on(self, days: BoolArray | IntArray | slice) -> "DailyProblem":
        return replace(self, values=self.values[:, days], noise=self.noise[days])

    def among(self, chosen: BoolArray | IntArray) -> "DailyProblem":
        return DailyProblem(self.stations[chosen], self.values[:, :, chosen], self.noise[:, chosen], self.variogram)


def krige_days(days: DailyProblem, places: Places) -> FloatArray:
    """The columns and then the variance, each by day and place, in single precision. NaN on a day without station."""
    return _by_systems(
        days,
        places,
        lambda system, own, chosen: system.predict(places if isinstance(chosen, slice) else places[chosen]),
    )


def left_out_days(days: DailyProblem, roughly: bool = False) -> FloatArray:
    """As `krige_days`, at each station from the others of the day; NaN where it is missing or alone.

    `roughly`, a large network is cut into groups that do not overlap. That takes a tenth of the time, and the
    errors, which are a little larger, still have the variances given.
    """
    if roughly and len(days.stations) > _MOST_FOR_ONE_SYSTEM:
        found = np.empty((len(days.values) + 1, *days.noise.shape), dtype=np.float32)
        for group in compact_groups(days.stations, _MOST_IN_A_GROUP):
            found[:, :, group] = left_out_days(days.among(group))
        return found

    def at_members(system: "_System", own: IntArray, chosen: IntArray | slice) -> FloatArray:
        found = np.full((len(days.values) + 1, system.day_count, len(days.stations)), np.nan, dtype=np.float32)
        found[:, :, own] = system.left_out()
        return found[:, :, chosen]

    return _by_systems(days, days.stations, at_members)


def _by_systems(
    days: DailyProblem, places: Places, evaluate: Callable[["_System", IntArray, IntArray | slice], FloatArray]
) -> FloatArray:
    """Blend what `evaluate` gives for a system, the numbers of its stations, and the places where it counts."""
    present = days.present
    own, usable = np.flatnonzero(present.any(axis=0)), present.sum(axis=1) > 0
    shape = len(days.values) + 1, len(usable), len(places)
    if len(own) <= _MOST_FOR_ONE_SYSTEM and usable.all():
        return evaluate(_System(days.among(own)), own, slice(None))
    result = np.full(shape, np.nan, dtype=np.float32)
    if len(own) <= _MOST_FOR_ONE_SYSTEM:
        if usable.any():
            result[:, usable] = evaluate(_System(days.on(usable).among(own)), own, slice(None))
        return result
    patches = _patches_over(days.stations.xyz[:, own].tobytes())
    served = np.min([present[:, own[members]].sum(axis=1) for members in patches.members], axis=0) >= _FEWEST_IN_A_PATCH
    # A day on which a whole district is silent gets patches of its own.
    for day in np.flatnonzero(~served):
        result[:, day : day + 1] = _by_systems(days.on(slice(day, day + 1)), places, evaluate)
    if served.any():
        shared, total = days.on(served), np.zeros((len(places), shape[0], served.sum()), dtype=np.float32)
        reporting = shared.present.sum(axis=0) > 0
        for patch, chosen, weight in patches.shares(places):
            members = own[patches.members[patch]]
            members = members[reporting[members]]
            found = evaluate(_System(shared.among(members)), members, chosen) * weight.astype(np.float32)
            total[chosen] += found.transpose(2, 0, 1)
        result[:, served] = total.transpose(1, 2, 0)
    return result


@lru_cache(4)
def _patches_over(xyz: bytes) -> Patches:
    """Most months, and all tiles of one, have the same stations."""
    return Patches.over(Places.from_bytes(xyz))


@dataclass(frozen=True, eq=False)
class _Changes:
    """Some days that differ from the best case at equally many stations; days that differ alike share a row.

    `stations` lists these for each row, and `whiten` is a root of the inverse of Woodbury's small matrix.
    """

    days: IntArray
    row_of_day: IntArray
    stations: IntArray
    whiten: FloatArray


class _System:
    """Every day has a station, and every station a day."""

    def __init__(self, days: DailyProblem) -> None:
        self._days, self.day_count, count = days, len(days.noise), len(days.stations)
        least = days.noise.min(axis=0)
        matrix = np.ones((count + 1, count + 1))
        matrix[:count, :count], matrix[count, count] = 1 - days.variogram.semivariance(chords_between(days.stations)), 0
        matrix[np.diag_indices(count)] += days.variogram.nugget + least
        self._inverse = np.linalg.inv(matrix)
        self._precision = self._inverse[:count, :count]
        self._changes = self._find_changes(days.noise - least)

    def predict(self, places: Places) -> FloatArray:
        """The cells of a fine grid are interpolated, as in `Solver.predict`."""
        variogram, count, columns = self._days.variogram, len(self._precision), len(self._days.values)
        fields = (columns + 1) * self.day_count
        exact = 3 * count + count * (count + fields) / 30 + 1.2 * sum(each.stations.size for each in self._changes)
        costs = Costs(exact, node=2.5 * exact, cell=10 + fields, near=8 + 0.4 * self.day_count, block=300_000)
        if blocks := Blocks.quickest(self._days.stations, variogram, places, costs):
            return self._interpolated(places, blocks)
        return self._solved(places, np.float32)

    def _solved(self, places: Places, dtype: DTypeLike) -> FloatArray:
        variogram, count, columns = self._days.variogram, len(self._precision), len(self._days.values)
        to_weights = (self._inverse[:, :count] * (1 - variogram.nugget)).astype(dtype)
        constant = self._inverse[:, count:].astype(dtype)
        filled = self._filled.reshape(-1, count)
        # The weights sum to 1, so the mean can be taken out, which spares single precision a digit.
        mean = filled.mean(axis=1, keepdims=True)
        filled, mean = (filled - mean).astype(dtype), mean.astype(dtype)
        changes = [replace(each, whiten=each.whiten.astype(dtype)) for each in self._changes]
        result = np.empty((columns + 1, self.day_count, len(places)), dtype=np.float32)
        values, variance = result[:columns].reshape(len(filled), -1), result[columns]
        for part, block in correlation_blocks(self._days.stations, places, variogram, dtype):
            weights = to_weights @ block
            weights += constant
            np.add(filled @ weights[:count], mean, out=values[:, part])
            best = 1 - weights[count] - (1 - variogram.nugget) * np.einsum("ij,ij->j", weights[:count], block)
            variance[:, part] = best
            for each in changes:
                lost = each.whiten @ weights.take(each.stations, axis=0)
                variance[each.days, part] = (np.einsum("dij,dij->dj", lost, lost) + best)[each.row_of_day]
        return result

    def _interpolated(self, places: Places, blocks: Blocks) -> FloatArray:
        values, lattice = self._days.values, blocks.lattice
        fields = np.empty((len(values) + 1, self.day_count, *lattice.inside.shape), dtype=np.float32)
        errors = np.array([self._fill(block, fields[:, :, *block.window]) for block in blocks])
        result = lattice.of_inside(fields)
        largest = np.nanmax(np.abs(values), axis=(1, 2)).clip(1e-30)
        if len(doubtful := blocks.doubtful(errors[:, :-1].max(axis=2) / largest, errors[:, -1], result[-1])):
            result[:, :, doubtful] = self._solved(places[doubtful], np.float64)
        return result

    def _fill(self, block: Block, fields: FloatArray) -> FloatArray:
        """With the columns and the variance, by day. Gives a bound of the error of each."""
        (count, nodes), near, factor = block.smooth.shape, block.near, 1 - self._days.variogram.nugget
        # The weights at the nodes, and then what each near station's correlation adds to them.
        weights = factor * np.hstack([self._inverse[:, :count] @ block.smooth, self._inverse[:, near]])
        weights[:, :nodes] += self._inverse[:, count:]
        best = 1 - weights[count, :nodes] - factor * np.einsum("ij,ij->j", weights[:count, :nodes], block.smooth)
        variance, mixed = np.tile(best, (self.day_count, 1)), np.tile(-factor * weights[near], (self.day_count, 1, 1))
        for each in self._changes:
            lost = each.whiten @ weights.take(each.stations, axis=0)
            variance[each.days] += np.einsum("dij,dij->dj", lost, lost)[each.row_of_day, :nodes]
            mixed[each.days] += (lost[..., nodes:].swapaxes(1, 2) @ lost)[each.row_of_day]
        values = zip(self._filled @ weights[:count], fields, strict=False)
        errors = [block.linear(column[:, :nodes], column[:, nodes:], out) for column, out in values]
        return np.array([*errors, block.quadratic(variance, 2 * mixed[..., :nodes], mixed[..., nodes:], fields[-1])])

    def left_out(self) -> FloatArray:
        days = self._days
        precision = np.tile(np.diag(self._precision), (self.day_count, 1))
        for each in self._changes:
            lost = ((each.whiten @ self._precision[each.stations]) ** 2).sum(axis=1)
            precision[each.days] -= lost[each.row_of_day]
        precision[~days.present | (days.present.sum(axis=1, keepdims=True) < 2)] = np.nan
        values = days.values - self._filled @ self._precision / precision
        return np.concatenate([values, [1 / precision - days.noise]]).astype(np.float32)

    @cached_property
    def _filled(self) -> FloatArray:
        """The values that give each day's result under the weights of the best case; a gap gets its kriged value."""
        filled = np.where(self._days.present, self._days.values, 0.0).astype(float)
        pull = filled @ self._precision
        for each in self._changes:
            days, stations, whiten = each.days[:, None], each.stations[each.row_of_day], each.whiten[each.row_of_day]
            filled[:, days, stations] -= (whiten.transpose(0, 2, 1) @ (whiten @ pull[:, days, stations, None]))[..., 0]
        return filled

    def _find_changes(self, added_noise: FloatArray) -> list[_Changes]:
        first_alike: dict[bytes, int] = {}
        alike = np.array([first_alike.setdefault(row.tobytes(), day) for day, row in enumerate(added_noise)])
        sizes = np.minimum(-(-(added_noise > 0).sum(axis=1) // _SIZE_STEP) * _SIZE_STEP, added_noise.shape[1])
        changes = []
        for size in np.unique(sizes[sizes > 0]):
            days = np.flatnonzero(sizes == size)
            firsts, row_of_day = np.unique(alike[days], return_inverse=True)
            stations = np.argsort(-added_noise[firsts], axis=1, kind="stable")[:, :size]
            small = self._precision[stations[:, :, None], stations[:, None, :]]
            # The stations that only fill a row up have next to no noise added, and so no effect.
            added = np.maximum(np.take_along_axis(added_noise[firsts], stations, axis=1), 1e-16)
            np.einsum("dii->di", small)[:] += 1 / added
            changes.append(_Changes(days, row_of_day, stations, lower_inverse(np.linalg.cholesky(small))))
        return changes
