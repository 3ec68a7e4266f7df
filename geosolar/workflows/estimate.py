"""`estimate`: records in, complete series out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import pandas as pd

from geosolar.atlas.answers import chosen_models, locate
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.network import Network
from geosolar.atlas.open_sky import Horizons, with_open_days
from geosolar.atlas.period_sums import per_period
from geosolar.atlas.place_series import place_series
from geosolar.atlas.series import SeriesSettings, daily_series
from geosolar.atlas.station_clearness import Observations
from geosolar.atlas.typical_years import with_typical_years_joined
from geosolar.errors import InputError, quietly, warn
from geosolar.evapotranspiration import warn_of_assumptions
from geosolar.export.tables import check_table_path, write_table
from geosolar.geo.places import check_position
from geosolar.grids.grid_warnings import checked_field
from geosolar.models.estimation import Estimates
from geosolar.readers.daily.named_places import read_places
from geosolar.readers.daily.plane_angles import without_angles
from geosolar.runtime.cores import one_blas_thread
from geosolar.runtime.outputs import PathLike, check_not_input
from geosolar.sun.calendar import PERIODS
from geosolar.workflows.satellite import network_and_satellite
from geosolar.workflows.settings import PlaneSettings, ReadSettings, TableLike, without_dem

if TYPE_CHECKING:
    from geosolar.readers.gis.satellite import Satellite


@dataclass(frozen=True, eq=False)
class Where:
    """The places without a record that series are wanted for; with none, they are for the stations."""

    points: TableLike | None
    lon: float | None
    lat: float | None


def estimate(
    atlas: FittedAtlas,
    reading: ReadSettings,
    settings: SeriesSettings,
    where: Where,
    plane: PlaneSettings,
    output: PathLike | None,
    overwrite: bool,
) -> pd.DataFrame:
    places = _places(where, settings, output, reading.columns, plane.asked)
    on_planes, units = plane.asked or (places is not None and "tilt" in places), reading.units
    reading = replace(reading, columns=without_angles(reading.columns), units=without_dem(units))
    if on_planes:
        from geosolar.workflows.slopes.planes import check_planes

        check_planes(plane)
    if settings.per not in ("day", *PERIODS):
        raise InputError(f'--per "{settings.per}" is no period. Choose day, {", ".join(PERIODS)}.')
    if settings.format is not None:
        from geosolar.export.crops import check_crop_output, write_crop_files

        if settings.per != "day" or output is None:
            raise InputError(f"--format {settings.format} writes daily files. Give -o, and leave out --per.")
        if on_planes:
            raise InputError(
                "A crop model's files hold the radiation on the horizontal. Leave out the plane, or --format."
            )
        check_crop_output(settings.format, output, overwrite)
    elif output is not None:
        check_table_path(output, overwrite)
        check_not_input(output, plane.horizon)
    with network_and_satellite(reading, atlas.astronomy, places is None, output) as (network, satellite):
        if places is None:
            _warn_of_unused_satellite(atlas, network, settings)
            (series, estimates), open_series = daily_series(atlas, with_typical_years_joined(network), settings), None
        else:
            series, estimates, open_series = _series_at(places, atlas, network, satellite, settings)
    tilted = None
    if on_planes:
        from geosolar.workflows.slopes.series_planes import with_planes

        series, tilted = with_planes(series, plane, units, places, open_series)
    if settings.format is None:  # a crop format says what it assumed itself
        warn_of_assumptions(series, series["et0_mm"].to_numpy())
    if settings.per != "day":
        series = per_period(series, estimates, settings.per, atlas.astronomy, tilted)
    if output is not None and settings.format is not None:
        series = write_crop_files(series, settings.format, output, overwrite)
    elif output is not None:
        write_table(series, output, overwrite=overwrite)
    return series


def _places(
    where: Where, settings: SeriesSettings, output: PathLike | None, columns: Mapping[str, str] | None, on_planes: bool
) -> pd.DataFrame | None:
    if where.points is None and where.lon is None and where.lat is None:
        return None
    if settings.format is not None:
        raise InputError(
            "A crop model needs a place's own temperatures and rain. Give them as records, without --points."
        )
    if not settings.neighbours:
        raise InputError("A place without a record has only its neighbours. Leave out --no-neighbours.")
    if where.points is None and where.lon is not None and where.lat is not None:
        check_position(where.lon, where.lat)
        return read_places(pd.DataFrame({"lon": [where.lon], "lat": [where.lat]}), None, False)
    if where.points is None or where.lon is not None or where.lat is not None:
        raise InputError("Give either --points FILE, or both --lon and --lat.")
    if output is not None:
        check_not_input(output, where.points)
    return read_places(where.points, columns, on_planes)


def _series_at(
    places: pd.DataFrame, atlas: FittedAtlas, network: Network, satellite: "Satellite | None", settings: SeriesSettings
) -> tuple[pd.DataFrame, Estimates, Callable[[Horizons], pd.DataFrame]]:
    """With a function that makes the series again, from stations under an open sky."""
    with one_blas_thread():
        observations = Observations.of(atlas, network, settings.model, settings.extrapolate, settings.per)
        field = checked_field(atlas, observations)
        sites = locate(atlas, places, settings.extrapolate, for_models=False)
        seen = satellite.clearness(sites.lon, sites.lat, field.known.dates) if satellite and field.guided else None
        series, estimates = place_series(atlas, field, places["station"], sites, seen)

    def open_series(horizons: Horizons) -> pd.DataFrame:
        opened = with_open_days(field, observations.stations["station"], observations.monthly, horizons)
        with quietly():
            return place_series(atlas, opened, places["station"], sites, seen)[0]

    return series, estimates, open_series


def _warn_of_unused_satellite(atlas: FittedAtlas, network: Network, settings: SeriesSettings) -> None:
    if network.satellite and not network.satellite.daily:
        warn("--satellite holds means, which tell nothing of a station's days. It serves --points, `grid` and `build`.")
    elif "satellite_mj" in network.days and not any(
        "satellite" in model.recipe.inputs for model in chosen_models(atlas, settings.model)
    ):
        warn("The satellite is not used, since no model here works from it. Build the atlas with the satellite too.")
