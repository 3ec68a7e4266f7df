"""`horizon`: a place's skyline from a DEM. `query`, `estimate` and `terrain` get their horizons here too."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.errors import InputError, counted, warn
from geosolar.geo.places import check_position
from geosolar.planes.plane import HORIZON_AZIMUTHS
from geosolar.readers.gis.raster_lists import RastersLike
from geosolar.readers.gis.terrain_dem import DemFiles
from geosolar.runtime.outputs import PathLike, check_new_file, new_file
from geosolar.terrain.ground import Terrain, cell_of, degrees_at, longest_shadow_m
from geosolar.terrain.skyline import Skyline, horizons_deg, skyline, skylines
from geosolar.workflows.settings import checked_number


def horizon(
    dem: RastersLike,
    lon: float,
    lat: float,
    output: PathLike | None,
    height: float,
    units: Mapping[str, str] | None,
    figures: bool,
    overwrite: bool,
) -> pd.DataFrame:
    from geosolar.export.tables import check_table_path, write_table

    check_position(lon := float(lon), lat := float(lat))
    height = checked_number("--height", height, 0, 1000, "Give metres above the ground, not above the sea.")
    picture = check_new_file(Path(output).with_suffix(".png"), overwrite) if output and figures else None
    if output is not None:
        check_table_path(output, overwrite)
    terrain = ground_around(dem, "DEM", units, np.array([lon]), np.array([lat]))
    if (found := skyline(terrain, lon, lat, height)) is None:
        raise InputError(f"The DEM has no height at longitude {lon:g}, latitude {lat:g}. Check the position.")
    _warn_of_edge(terrain, [found])
    kilometres = {"distance_km": found.distance_m.round() / 1000, "reach_km": found.reach_m.round() / 1000}
    table = pd.DataFrame({"azimuth_deg": HORIZON_AZIMUTHS, "horizon_deg": found.horizon_deg.round(2)} | kilometres)
    table.attrs = {"lon": lon, "lat": lat, "elevation": found.ground_m}
    if output is not None and picture is not None:
        from geosolar.export.figures.horizon import horizon_figure
        from geosolar.export.figures.style import save_figure

        with new_file(picture, overwrite) as draft:
            save_figure(horizon_figure(found, lon, lat, height), draft.with_suffix(""))
            write_table(table, output, overwrite=overwrite)
    elif output is not None:
        write_table(table, output, overwrite=overwrite)
    return table


def ground_around(
    dem: RastersLike, option: str, units: Mapping[str, str] | None, lon: FloatArray, lat: FloatArray
) -> Terrain:
    """The part of the DEM that can shade the places on it."""
    files = DemFiles.of(dem, option, units)
    grid, (row, column) = files.grid, np.round(cell_of(files.grid, lon, lat))
    on = (row >= 0) & (row < grid.height) & (column >= 0) & (column < grid.width)
    if not on.any():
        corners = degrees_at(grid, np.array([0, 0, 1, 1]) * (grid.height - 1), np.array([0, 1] * 2) * (grid.width - 1))
        spans = [f"{each.min():.2f} to {each.max():.2f}" for each in corners]
        raise InputError(
            f"{files.name} covers longitudes {spans[0]} and latitudes {spans[1]}, but not longitude {lon[0]:g}, "
            f"latitude {lat[0]:g}. Check the position (west and south are negative), or give another DEM."
        )
    top, left, bottom, right = map(int, (row[on].min(), column[on].min(), row[on].max(), column[on].max()))
    return files.read(files.around((top, left, bottom + 1, right + 1)))


def horizons_on(terrain: Terrain, lon: FloatArray, lat: FloatArray, elevation: FloatArray) -> FloatArray:
    """The `Horizons` of stations. One that stands above the DEM, as on a summit or a roof, looks from there."""
    return horizons_deg(skylines(terrain, lon, lat, elevation))


def skylines_on(terrain: Terrain, lon: FloatArray, lat: FloatArray, elevation: FloatArray) -> FloatArray:
    """As `horizons_on`, for the places that the user asks about: with a word on those near the DEM's edge."""
    found = skylines(terrain, lon, lat, elevation)
    _warn_of_edge(terrain, [each for each in found if each])
    return horizons_deg(found)


def _warn_of_edge(terrain: Terrain, found: list[Skyline]) -> None:
    highest = float(np.nanmax(terrain.heights))
    if near := [each.reach_m.min() for each in found if each.reach_m.min() < longest_shadow_m(highest - each.ground_m)]:
        places = "the place" if len(found) == 1 else counted(len(near), "place")
        warn(
            f"The DEM ends as near as {min(near) / 1000:.1f} km from {places}. Ground beyond it is not seen, so the "
            "horizon may be too low there. A wider DEM would show it."
        )
