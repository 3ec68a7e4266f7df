"""Points on the Earth and the distances between them.

A place is a point of the WGS 84 ellipsoid in Earth-centred kilometres, so there is no date line, no pole and
no projection to distort anything. Kriging uses the straight line between two places: it is 0.1 % shorter
than the way over the surface at 1000 km, and unlike that, it keeps every variogram valid on a globe.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.errors import InputError
from geosolar.geo.lattice import Lattice

EQUATOR_RADIUS_KM = 6378.137
MEAN_RADIUS_KM = 6371.0088
ELEVATION = "elevation"
SATELLITE = "satellite"
ROUGH_ELEVATION, ELEVATION_ERROR = "rough_elevation", "elevation_error"
"""For a place of unknown elevation: that of the coarse world map, and its standard error. Only kriging uses them."""
DRIFT_UNITS = {ELEVATION: 1000.0}
"""A drift's slope is per so many units of its covariate; per one, unless it is listed."""
_ECCENTRICITY_SQUARED = 6.69437999014e-3
_MOST_PAIRS = 5_000_000  # up to here, comparing all pairs is quicker than importing a search tree


@dataclass(frozen=True, eq=False)
class Places:
    """`xyz` has a row for each axis and a column for each place.

    The covariates of a place are its elevation in m and any `others`, by name. Each is NaN where it is unknown.
    Places with a `lattice` are its inside cells, between which kriging may interpolate.
    """

    xyz: FloatArray
    elevation: FloatArray
    others: Mapping[str, FloatArray] = field(default_factory=dict)
    lattice: Lattice | None = None

    @classmethod
    def at(cls, lon: ArrayLike, lat: ArrayLike, elevation: ArrayLike = np.nan, **others: ArrayLike) -> Self:
        xyz = earth_centred(np.atleast_1d(lon), np.atleast_1d(lat))

        def at_each(values: ArrayLike) -> FloatArray:
            return np.broadcast_to(np.asarray(values, dtype=float), xyz.shape[1:])

        return cls(xyz, at_each(elevation), {name: at_each(values) for name, values in others.items()})

    @classmethod
    def from_bytes(cls, xyz: bytes) -> Self:
        """From `xyz.tobytes()`, which serves as the key of a cache; without elevation."""
        positions = np.frombuffer(xyz).reshape(3, -1)
        return cls(positions, np.full(positions.shape[1], np.nan))

    def __len__(self) -> int:
        return self.xyz.shape[1]

    def __getitem__(self, chosen: slice | BoolArray | IntArray) -> "Places":
        others = {name: values[chosen] for name, values in self.others.items()}
        return Places(self.xyz[:, chosen], self.elevation[chosen], others)

    def covariate(self, name: str) -> FloatArray:
        return self.elevation if name == ELEVATION else self.others.get(name, np.broadcast_to(np.nan, len(self)))

    def drift_terms(self, names: Sequence[str]) -> FloatArray:
        """A row for each named covariate, in its `DRIFT_UNITS`."""
        return np.reshape([self.covariate(name) / DRIFT_UNITS.get(name, 1) for name in names], (len(names), len(self)))

    @property
    def lat(self) -> FloatArray:
        x, y, z = self.xyz
        return np.degrees(np.arctan2(z, (1 - _ECCENTRICITY_SQUARED) * np.sqrt(x * x + y * y)))

    @property
    def relief(self) -> FloatArray:
        """Two rows: the rough elevation if there is one, or else the elevation; and its standard error."""
        height, error = self.covariate(ROUGH_ELEVATION), self.covariate(ELEVATION_ERROR)
        return np.where(error > 0, [height, error], [self.elevation, 0 * self.elevation])

    @property
    def lacks_elevation(self) -> BoolArray:
        """Where it is unknown, or only rough."""
        return self.relief[1] != 0

    def on_relief(self, relief: FloatArray) -> "Places":
        """Those without an elevation take that of a `Relief`: as their own if it has no error, else as a rough one."""
        own = self.relief
        height, error = np.where(np.isnan(own[0]), relief, own)
        elevation = np.where(error == 0, height, self.elevation)
        return replace(
            self, elevation=elevation, others={**self.others, ROUGH_ELEVATION: height, ELEVATION_ERROR: error}
        )


def degrees_of(xyz: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Longitude and latitude."""
    return np.degrees(np.arctan2(xyz[1], xyz[0])), Places(xyz, xyz[0]).lat


def earth_centred(lon: ArrayLike, lat: ArrayLike) -> FloatArray:
    """x, y and z in km along a new first axis, from degrees."""
    longitude, latitude = np.radians(np.asarray(lon, dtype=float)), np.radians(np.asarray(lat, dtype=float))
    sine = np.sin(latitude)
    normal = EQUATOR_RADIUS_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * sine * sine)
    ring = normal * np.cos(latitude)
    height = normal * (1 - _ECCENTRICITY_SQUARED) * sine
    return np.stack([ring * np.cos(longitude), ring * np.sin(longitude), height])


def chord_factors(rows: FloatArray, columns: FloatArray, unit_km: float = 1.0) -> tuple[FloatArray, FloatArray]:
    """Two matrices whose product is the squared straight distances between two sets of `xyz`."""
    # With the origin among the points, |r|² + |c|² − 2 r·c loses few digits, and none for a single column.
    origin = columns[:, :1]
    left, right = np.empty((5, rows.shape[1])), np.empty((5, columns.shape[1]))
    for factor, xyz, squared, one in ((left, rows, 3, 4), (right, columns, 4, 3)):
        np.subtract(xyz, origin, out=factor[:3])
        np.einsum("ij,ij->j", factor[:3], factor[:3], out=factor[squared])
        factor[one] = 1
    left[:3] *= -2
    return np.ascontiguousarray(left.T) / unit_km**2, right


def squared_chords(rows: FloatArray, columns: FloatArray) -> FloatArray:
    """Squared straight distances between two sets of `xyz`, as one matrix product."""
    squares = np.matmul(*chord_factors(rows, columns))
    return np.abs(squares, out=squares)


def chords_between(places: Places) -> FloatArray:
    """Straight distances in km between all pairs of places."""
    squares = squared_chords(places.xyz, places.xyz)
    np.fill_diagonal(squares, 0)
    return np.sqrt(squares, out=squares)


def nearest(stations: Places, places: Places, skip_self: bool = False) -> tuple[IntArray, FloatArray]:
    """For each place, its nearest station and the distance over the surface in km.

    With `skip_self` the places are the stations themselves, and each finds its nearest neighbour.
    """
    if skip_self and len(stations) > 1:
        first, second = nearest_few(stations.xyz, places.xyz, 2).T
        index = np.where(first == np.arange(len(places)), second, first)
    else:
        index = nearest_few(stations.xyz, places.xyz, 1)[:, 0]
    chord = np.linalg.norm(places.xyz - stations.xyz[:, index], axis=0)
    return index, 2 * MEAN_RADIUS_KM * np.arcsin(np.minimum(chord / (2 * MEAN_RADIUS_KM), 1))


def nearest_few(among: FloatArray, xyz: FloatArray, count: int) -> IntArray:
    """For each point of `xyz`, a row with the `count` nearest points of `among`, the nearest first."""
    if among.shape[1] * xyz.shape[1] > _MOST_PAIRS and among.shape[1] > (200 if count == 1 else 20):
        from scipy.spatial import KDTree

        return KDTree(among.T).query(xyz.T, count)[1].reshape(-1, count)
    index = np.empty((xyz.shape[1], count), dtype=np.intp)
    step = max(64, 2**16 // among.shape[1])
    for start in range(0, len(index), step):
        squares = np.matmul(*chord_factors(xyz[:, start : start + step], among))
        for rank in range(count):
            index[start : start + step, rank] = found = squares.argmin(axis=1)
            squares[np.arange(len(squares)), found] = np.inf
    return index


def spacing_km(stations: Places) -> float:
    """The usual distance from a station to its nearest neighbour; 0 for a single station."""
    return float(np.median(nearest(stations, stations, skip_self=True)[1]))


def principal_spreads_km(places: Places) -> FloatArray:
    """The places' extent along their longest direction and across it."""
    centred = places.xyz - places.xyz.mean(axis=1, keepdims=True)
    return np.ptp(level_axes(places) @ centred, axis=1)


def level_axes(places: Places) -> FloatArray:
    """Two unit vectors in the plane that the places lie in, the longest direction first."""
    centred = places.xyz - places.xyz.mean(axis=1, keepdims=True)
    return np.linalg.eigh(centred @ centred.T)[1].T[:0:-1]


def check_position(lon: float, lat: float) -> None:
    if abs(lon) <= 360 and abs(lat) <= 90:
        return
    swapped = abs(lon) <= 90 and abs(lat) <= 180
    mend = "Longitude and latitude look swapped." if swapped else "Give degrees (WGS 84), not metres."
    raise InputError(f"--lon {lon:.10g} --lat {lat:.10g} is no place on Earth. {mend}")
