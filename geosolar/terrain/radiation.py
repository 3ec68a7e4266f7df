"""The radiation on the slopes of one tile."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.geo.grid import Grid
from geosolar.geo.tiles import Tile
from geosolar.planes.diffuse import share_of
from geosolar.planes.plane_errors import PERSISTENCE, plane_variances, spread_variance
from geosolar.planes.sky_view import sky_shares
from geosolar.terrain.ground import degrees_at, metric, rise_per_cell
from geosolar.terrain.horizons import Surroundings
from geosolar.terrain.lookup import multilinear
from geosolar.terrain.sun_sums import Periods, sunlight
from geosolar.variables import MJ_PER_KWH

# A month's days smooth the edge of a shadow, and a single day's do not.
_DIRECTIONS_FOR_MONTHS, _DIRECTIONS_FOR_A_DAY = 36, 120
_NODES = 17
_CELLS_AT_ONCE = 2048
_NOISE_BITS = 10


@dataclass(frozen=True, eq=False)
class TileOfGround:
    """`heights` are the tile's with a rim of one cell."""

    tile: Tile
    heights: FloatArray
    surroundings: Surroundings


@dataclass(frozen=True, eq=False)
class SlopeRadiation:
    """Gives a tile's bands by name, each with a column for the inside cells.

    `parts` are the `sky_parts` over `grid`, between the heights `levels_m`; the rest is as in `OpenSky`. Months are
    sums in kWh/m² after that of the year, and a day is in MJ/m². Both are per m² of the slope.
    """

    grid: Grid
    periods: Periods
    lengths: FloatArray
    mixed: bool
    coherence: float
    parts: FloatArray
    levels_m: tuple[float, float]
    albedo: float

    def __call__(self, job: TileOfGround) -> dict[str, np.ndarray]:
        inside, spans = job.tile.inside, job.tile.window
        nodes = np.meshgrid(*(np.linspace(first, after - 1, _NODES) for first, after in spans), indexing="ij")
        to_rows, to_columns = (_interpolation(size) for size in inside.shape)

        def at_cells(values: FloatArray) -> FloatArray:
            cells = (to_rows @ values.astype(np.float32) @ to_columns.T).reshape(*values.shape[:-2], -1)
            return cells if inside.all() else cells.compress(inside.ravel(), axis=-1)

        metres = metric(self.grid, *nodes)
        per_metre = at_cells(np.moveaxis(np.linalg.inv(metres), (2, 3), (0, 1)))
        rise = np.einsum("ik,ijk->jk", rise_per_cell(job.heights)[:, inside], per_metre)
        azimuths, tangents = self._horizons(job, metres, at_cells)
        view, band = sky_shares(rise[0], rise[1], azimuths, tangents)
        normal = np.vstack([-rise, np.ones_like(view)]) / np.sqrt(1 + (rise**2).sum(axis=0))
        lat, positions = at_cells(degrees_at(self.grid, *nodes)[1]), self._positions(job)
        bands = {"sky_view": view[None]}
        for at in (slice(start, start + _CELLS_AT_ONCE) for start in range(0, len(lat), _CELLS_AT_ONCE)):
            piece = self._bands(lat[at], positions[:, at], normal[:, at], tangents[:, at], view[at], band[at])
            for name, values in piece.items():
                if name not in bands:
                    bands[name] = np.empty((len(values), len(lat)), np.float32)
                bands[name][:, at] = _rounded(values)
        return bands

    def _horizons(
        self, job: TileOfGround, metres: FloatArray, at_cells: Callable[[FloatArray], FloatArray]
    ) -> tuple[FloatArray, FloatArray]:
        """The middles of equal sectors from true north, in radians, and each cell's horizon there as a tangent.

        The directions that are searched are fixed on the grid, and true in its middle. Elsewhere grid north may differ.
        """
        count = _DIRECTIONS_FOR_MONTHS if len(self.periods) > 1 else _DIRECTIONS_FOR_A_DAY
        azimuths = (np.arange(count) + 0.5) * 2 * np.pi / count
        middle = metric(self.grid, (self.grid.height - 1) / 2, (self.grid.width - 1) / 2)
        compass = np.array([np.sin(azimuths), np.cos(azimuths)])
        steps = np.linalg.solve(middle, compass)
        steps /= np.abs(steps).max(axis=0)
        searched = at_cells(np.moveaxis(1 / np.linalg.norm(metres @ steps, axis=-2), -1, 0))
        for tangent, step in zip(searched, steps.T, strict=True):
            tangent *= job.surroundings.steepest_rise(step, float(np.hypot(*middle @ step)))[job.tile.inside]
        bearings = np.arctan2(*np.moveaxis(middle @ np.linalg.inv(metres) @ compass, (2, 3), (0, 1)))
        bearings = np.unwrap(np.unwrap(bearings, axis=1), axis=2)
        tangents = np.zeros_like(searched)
        for tangent, bearing in zip(tangents, bearings * count / (2 * np.pi) - 0.5, strict=True):
            among = at_cells(bearing)
            for direction in range(int(np.floor(bearing.min())), int(np.ceil(bearing.max())) + 1):
                tangent += searched[direction % count] * (1 - np.abs(among - direction)).clip(min=0)
        return azimuths, tangents

    def _positions(self, job: TileOfGround) -> FloatArray:
        """Of the inside cells in the lattice of `parts`, counted in nodes."""
        (low, high), (rows, columns) = self.levels_m, np.nonzero(job.tile.inside)
        shares = [
            (rows + job.tile.row) / max(self.grid.height - 1, 1),
            (columns + job.tile.column) / max(self.grid.width - 1, 1),
            (job.heights[1:-1, 1:-1][job.tile.inside] - low) / (high - low),
        ]
        return np.array(shares) * (np.array(self.parts.shape[:3])[:, None] - 1)

    def _bands(
        self,
        lat: FloatArray,
        positions: FloatArray,
        normal: FloatArray,
        tangents: FloatArray,
        view: FloatArray,
        band: FloatArray,
    ) -> dict[str, FloatArray]:
        sun = sunlight(self.periods, lat, normal, tangents)
        beam, circumsolar, dome, bright, error, in_sun = multilinear(self.parts, *positions).reshape(6, -1, len(lat))
        beam_ratio, reflected = sun.morning + sun.afternoon + sun.dark * view, self.albedo * (1 - view)
        level, direct = beam + circumsolar + dome, beam * beam_ratio
        from_sky = circumsolar * beam_ratio + (dome * view + bright * band).clip(min=0)
        diffuse, imbalance = from_sky + level * reflected, (beam + circumsolar) * (sun.morning - sun.afternoon)
        share, diffuse_ratio = share_of(circumsolar + dome, level), share_of(from_sky, circumsolar + dome)
        variances = plane_variances(level, share, beam_ratio, diffuse_ratio, imbalance, diffuse, view)
        # The errors of single days cancel in a month's mean, and the lasting ones stay.
        of_plane = sum(
            part * (lasting if self.mixed else 1) for part, lasting in zip(variances, PERSISTENCE, strict=True)
        )
        if self.mixed:
            of_plane += spread_variance(level, direct + diffuse)
        of_sky = np.abs(in_sun * (beam_ratio - view) + error * (view + reflected))
        direct, diffuse, of_sky, of_plane = map(self._sums, (direct, diffuse, of_sky, np.sqrt(of_plane)))
        of_sky[0] *= self.coherence
        return {
            "radiation": direct + diffuse,
            "radiation_se": np.sqrt(of_sky**2 + of_plane**2),
            "direct": direct,
            "diffuse": diffuse,
            "sun_hours": self._sums(sun.hours, 1),
        }

    def _sums(self, daily: FloatArray, per_unit: float = MJ_PER_KWH) -> FloatArray:
        if len(self.periods) == 1:
            return daily
        months = daily * (self.lengths[:, None] / per_unit).astype(np.float32)
        return np.vstack([months.sum(axis=0), months])


def _rounded(values: FloatArray) -> FloatArray:
    """To four significant digits and a little more, which nearly halves the files and the time to compress them."""
    bits = values.astype(np.float32, copy=False).view(np.uint32)
    return (((bits + (1 << _NOISE_BITS - 1)) >> _NOISE_BITS) << _NOISE_BITS).view(np.float32)


def _interpolation(size: int) -> FloatArray:
    """The matrix that takes values at evenly spaced nodes to `size` cells."""
    return (1 - np.abs(np.linspace(0, _NODES - 1, size)[:, None] - np.arange(_NODES))).clip(min=0).astype(np.float32)
