"""A large network in overlapping patches, and the weights that blend them without a seam.

A place draws on the patches of its four nearest centres. A patch's weight falls smoothly to 0 as its centre
becomes the fifth nearest, so nothing jumps where one patch takes over from another (after Franke & Nielson 1980).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from geosolar.arrays import FloatArray, IntArray
from geosolar.geo.places import Places, earth_centred, nearest_few

BLENDED = 4
_MOST_A_CENTRE = 24
_NEAREST_STATIONS = 96
_CENTRES_A_STATION = 7
_LEAST_VOID_KM = 0.5
# As shares of the spacing of the centres in a void: their distance from the stations' centres, and cubes to thin by.
_CLEARANCE = 0.6
_CUBES = np.array([1 / 16, 1 / 4, 1])


@dataclass(frozen=True, eq=False)
class Patches:
    """`centres` has a column of `xyz` for each patch, and `members` the numbers of its stations."""

    centres: FloatArray
    members: tuple[IntArray, ...]

    @classmethod
    def over(cls, stations: Places) -> Self:
        """A patch has the stations nearest to its centre, and every station that has the centre among its nearest.

        The second rule keeps an exact surface exact, and lets the edge of a dense cluster see its remote neighbours.
        """
        centres = np.array([stations.xyz[:, group].mean(axis=1) for group in compact_groups(stations)]).T
        around = list(nearest_few(stations.xyz, centres, _NEAREST_STATIONS))
        for size_km, in_voids in _void_centres(centres):
            centres = np.c_[centres, in_voids]
            around += _seen_from_afar(stations, in_voids, size_km)
        joining = dict(_grouped(nearest_few(centres, stations.xyz, _CENTRES_A_STATION).ravel()))
        none = np.zeros(0, dtype=np.intp)
        members = (np.union1d(near, joining.get(each, none) // _CENTRES_A_STATION) for each, near in enumerate(around))
        return cls(centres, tuple(members))

    def shares(self, places: Places) -> Iterator[tuple[int, IntArray, FloatArray]]:
        """Each patch that counts at any of the places: its number, those places, and its weight at each."""
        index = nearest_few(self.centres, places.xyz, BLENDED + 1)
        distance = np.sqrt(sum((self.centres[axis][index] - places.xyz[axis, :, None]) ** 2 for axis in range(3)))
        reach, distance = distance[:, -1:], distance[:, :-1]
        # Where all five centres are equally far, the least weight makes it the plain mean of four.
        weights = ((reach - distance) / (distance + reach / 2)) ** 2 + 1e-300
        weights = (weights / weights.sum(axis=1, keepdims=True)).ravel()
        for patch, entries in _grouped(index[:, :-1].ravel()):
            yield patch, entries // BLENDED, weights[entries]


def compact_groups(stations: Places, most: int = _MOST_A_CENTRE) -> list[IntArray]:
    """The stations in small groups, from halving their extent again and again: a remote one stays by itself."""
    groups: list[IntArray] = []
    waiting = [np.arange(len(stations))]
    while waiting:
        group = waiting.pop()
        xyz = stations.xyz[:, group]
        along = xyz[np.ptp(xyz, axis=1).argmax()]
        lower = along < (along.min() + along.max()) / 2
        if len(group) <= most or not lower.any():
            groups.append(group)
        else:
            waiting += [group[lower], group[~lower]]
    return groups


def _void_centres(centres: FloatArray) -> Iterator[tuple[float, FloatArray]]:
    """More centres in the voids, ever closer together towards a cluster; each set with its spacing in km.

    Seen from a void, a cluster's centres are all about equally far, so the blend from one cluster to the next
    would happen within a narrow strip, and show as a seam.
    """
    spacing = _distances(centres, centres, BLENDED + 1)[:, -1]
    size_km, steps = float(np.ptp(centres, axis=1).max() / 2), np.indices((3, 3, 3)).reshape(3, -1, 1) - 1
    while size_km > max(spacing.min(), _LEAST_VOID_KM):
        crowded = centres[:, spacing < size_km]
        corners = size_km * (np.round(crowded / size_km)[:, None] + steps).reshape(3, -1)
        corners = corners[:, _distinct(corners)]
        found = earth_centred(np.degrees(np.arctan2(corners[1], corners[0])), Places(corners, corners[0]).lat)
        found = found[:, np.linalg.norm(found - corners, axis=0) < size_km / 2]
        found = found[:, _distances(centres, found, 1)[:, 0] > _CLEARANCE * size_km]
        if found.size:
            yield size_km, found
        size_km /= 2


def _seen_from_afar(stations: Places, centres: FloatArray, size_km: float) -> list[IntArray]:
    """For each centre, the nearest stations, and the nearest of one from each cube, for cubes of several sizes."""
    chosen = [nearest_few(stations.xyz, centres, _MOST_A_CENTRE)]
    for cube_km in size_km * _CUBES:
        kept = _distinct(stations.xyz // cube_km)
        chosen.append(kept[nearest_few(stations.xyz[:, kept], centres, min(_NEAREST_STATIONS // 2, len(kept)))])
    return list(np.hstack(chosen))


def _distinct(xyz: FloatArray) -> IntArray:
    """The first of each set of equal points, in order of x, y and z."""
    order = np.lexsort(xyz[::-1])
    return order[np.diff(xyz[:, order], prepend=np.nan).any(axis=0)]


def _distances(among: FloatArray, xyz: FloatArray, count: int) -> FloatArray:
    """From each point of `xyz` to the `count` nearest of `among`."""
    return np.linalg.norm(among[:, nearest_few(among, xyz, count)] - xyz[:, :, None], axis=0)


def _grouped(labels: IntArray) -> Iterator[tuple[int, IntArray]]:
    """Each label that occurs, and where."""
    if len(labels):
        # NumPy sorts 16-bit numbers in linear time.
        order = np.argsort(labels.astype(np.min_scalar_type(labels.max())), kind="stable")
        for entries in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1):
            yield int(labels[entries[0]]), entries
