"""The public `Atlas`, and `open_atlas`."""

import datetime
import functools
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal, ParamSpec

import pandas as pd

from geosolar.api import summaries
from geosolar.api.choices import CropFormat, GridPeriod, MaskChoice, ModelChoice, SatelliteStep, SeriesPeriod
from geosolar.api.display import Summarised, Summary
from geosolar.atlas.atlas import FittedAtlas
from geosolar.readers.gis.raster_lists import RastersLike
from geosolar.runtime.outputs import PathLike
from geosolar.workflows import open_atlas as opening
from geosolar.workflows.query import Day, query_point, query_table
from geosolar.workflows.settings import AreaSettings, DateLike, PlaneSettings, ReadSettings, RecordsLike, TableLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from geosolar.api.grid import RadiationGrid

_Arguments = ParamSpec("_Arguments")


def _inputs_in_order_given(query: Callable[_Arguments, pd.Series]) -> Callable[_Arguments, pd.Series]:
    """An answer repeats its inputs in the caller's order, and so do the columns of `query -o`."""

    @functools.wraps(query)
    def ordered(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> pd.Series:
        answer = query(*arguments, **keywords)
        given = [name for name, value in keywords.items() if value is not None and name in answer]
        return answer[list(dict.fromkeys(["lon", "lat", *given, *answer.index]))]

    return ordered


def _day(arguments: Mapping[str, Any]) -> Any:
    """Those of a method's arguments that describe the place and the day."""
    return {name: arguments[name] for name in Day.__annotations__}


def _plane(arguments: Mapping[str, Any]) -> PlaneSettings:
    return PlaneSettings(*(arguments[name] for name in PlaneSettings.__annotations__))


class Atlas(Summarised, FittedAtlas):
    """The coefficients, models and maps of a region. It comes from `build`, `map_table`, `demo` or `open_atlas`.

    Attributes:
        folder (Path): Where its files are.
        astronomy (str): The formulas of the sun that it was fitted with, "fao56" or "nikolic".
        period (tuple[str, str] | None): The first and the last date of its records, if they are known.
        stations (DataFrame): A row for each station: its position and, if it has coefficients, the columns of `fit`.
        validation (Mapping | None): The errors at stations left out, as `Validation.to_dict` gives them.
        notes (tuple[str, ...]): The warnings that were given while it was built.

    Examples:
        >>> import geosolar
        >>> atlas = geosolar.open_atlas("maps/germany")
        >>> atlas.period, len(atlas.stations)
        (('2010-01-01', '2010-12-31'), 15)
    """

    @_inputs_in_order_given
    def query(
        self,
        lon: float,
        lat: float,
        *,
        date: str | datetime.date | None = None,
        elevation: float | None = None,
        sunshine_h: float | None = None,
        cloud_fraction: float | None = None,
        cloud_tenths: float | None = None,
        cloud_oktas: float | None = None,
        cloud_percent: float | None = None,
        tmin_c: float | None = None,
        tmax_c: float | None = None,
        precipitation_mm: float | None = None,
        humidity_percent: float | None = None,
        wind_ms: float | None = None,
        satellite_mj: float | None = None,
        tilt: float | Literal["best"] | None = None,
        azimuth: float | None = None,
        albedo: float | None = None,
        horizon: RastersLike | pd.DataFrame | None = None,
        pv: float | None = None,
        losses: float | None = None,
        model: ModelChoice = "auto",
        extrapolate: bool = False,
        units: Mapping[str, str] | None = None,
    ) -> pd.Series:
        """The coefficients and normals at a point; with a date and its weather, that day's radiation.

        Give whatever is known of the day, and cloud in one unit only.

        Args:
            lon: Degrees east (WGS 84); west is negative.
            lat: Degrees north; south is negative.
            date: A day, such as "2021-06-21", or a month, "2021-06", whose weather is then the daily mean.
            elevation: Metres above sea level. By default that of the atlas's DEM, or of a coarse world map.
            sunshine_h: The day's sunshine, in hours.
            cloud_fraction: The day's mean cloud, 0 to 1.
            cloud_tenths: The same, 0 to 10.
            cloud_oktas: The same, 0 to 8.
            cloud_percent: The same, 0 to 100.
            tmin_c: The day's lowest temperature, in °C.
            tmax_c: The day's highest temperature, in °C.
            precipitation_mm: The day's precipitation, in mm.
            humidity_percent: The day's mean relative humidity, in %.
            wind_ms: The day's mean wind at 2 m, in m/s; for evapotranspiration.
            satellite_mj: The day's radiation in MJ/m², from the satellite that the atlas was built with.
            tilt: Of a plane, in degrees: 0 is level and 90 a wall. "best" collects most in a year.
            azimuth: Where it faces, clockwise from true north: 180 is south. By default the equator.
            albedo: The share of light that the ground reflects. By default 0.2.
            horizon: What shades it: a DEM, or a table from `horizon` or PVGIS.
            pv: The peak power in kW of panels on it.
            losses: Theirs before the inverter, in %. By default 14.
            model: "auto" takes the best model that the inputs allow, "angstrom" the straight lines only.
            extrapolate: Answer outside the atlas's region too. By default the values are missing there.
            units: That of the heights in `horizon`, if the DEM does not state it: `{"dem": "feet"}`.

        Returns:
            The inputs, and these values, as far as the atlas has them.

                - `a_sunshine`, `b_sunshine`, `a_cloud`, `b_cloud`: the coefficients, with standard errors in `_se`.
                - `normal_radiation_kwh_year`, and `_01` to `_12` for the months: kWh/m², each with `_se`. Likewise
                  `normal_relative_sunshine_*` (0 to 1) and `normal_clear_days_*` (days).
                - `nearest_station_km`, and `flag`, which names what is doubtful.
                - With a date: `radiation_mj` and `radiation_kwh` per m² and day, the 90 % interval `radiation_low_mj`
                  to `radiation_high_mj`, the model's name in `source`, `extraterrestrial_mj`, `daylength_h`,
                  `clearness_index`, `relative_sunshine`, `cloud_shade`, `sky_class` and `et0_mm` (mm a day).
                - With a plane: `tilt_deg` and `azimuth_deg`. For a date, `diffuse_mj` and `direct_mj` on the
                  horizontal; `tilted_mj`, `tilted_low_mj`, `tilted_high_mj` and `tilted_kwh` per m² of the plane; and
                  `pv_kwh`, `pv_low_kwh` and `pv_high_kwh`. Without a date, `normal_tilted_kwh_*`, `normal_pv_kwh_*`
                  and `normal_diffuse_kwh_*`.

        Raises:
            InputError: If the position or a value is impossible, or weather comes without a date.

        Examples:
            >>> import geosolar
            >>> day = geosolar.open_atlas("maps/serbia").query(20.53, 44.78, date="2021-06-21", sunshine_h=10)
            >>> print(f"{day['radiation_mj']:.0f} MJ/m² from {day['source']}")
            22 MJ/m² from angstrom_sunshine
        """
        return query_point(self, lon, lat, model, extrapolate, _day(locals()), _plane(locals()), units)

    def query_points(
        self,
        points: TableLike,
        output: PathLike | None = None,
        *,
        date: str | datetime.date | None = None,
        elevation: float | None = None,
        sunshine_h: float | None = None,
        cloud_fraction: float | None = None,
        cloud_tenths: float | None = None,
        cloud_oktas: float | None = None,
        cloud_percent: float | None = None,
        tmin_c: float | None = None,
        tmax_c: float | None = None,
        precipitation_mm: float | None = None,
        humidity_percent: float | None = None,
        wind_ms: float | None = None,
        satellite_mj: float | None = None,
        tilt: float | Literal["best"] | None = None,
        azimuth: float | None = None,
        albedo: float | None = None,
        horizon: RastersLike | pd.DataFrame | None = None,
        pv: float | None = None,
        losses: float | None = None,
        model: ModelChoice = "auto",
        extrapolate: bool = False,
        columns: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
        overwrite: bool = False,
    ) -> pd.DataFrame:
        """`query` for each row of a table or vector file.

        The date, the elevation, the weather, the tilt and the azimuth may be columns. As keywords, they serve the rows
        that lack them.

        Args:
            points: A file or frame with positions, as columns or as point geometry.
            output: A table to write as well: .csv, .tsv, .xlsx, .parquet, .gpkg or .geojson.
            date: A day, such as "2021-06-21", or a month, "2021-06".
            elevation: Metres above sea level.
            sunshine_h: Sunshine, in hours a day.
            cloud_fraction: Mean cloud, 0 to 1.
            cloud_tenths: The same, 0 to 10.
            cloud_oktas: The same, 0 to 8.
            cloud_percent: The same, 0 to 100.
            tmin_c: The lowest temperature, in °C.
            tmax_c: The highest temperature, in °C.
            precipitation_mm: Precipitation, in mm a day.
            humidity_percent: Mean relative humidity, in %.
            wind_ms: Mean wind at 2 m, in m/s.
            satellite_mj: Radiation in MJ/m² a day, from the satellite that the atlas was built with.
            tilt: Of a plane, in degrees: 0 is level and 90 a wall. "best" collects most in a year.
            azimuth: Where it faces, clockwise from true north: 180 is south. By default the equator.
            albedo: The share of light that the ground reflects. By default 0.2.
            horizon: What shades it: a DEM, or a table from `horizon` or PVGIS.
            pv: The peak power in kW of panels on it.
            losses: Theirs before the inverter, in %. By default 14.
            model: "auto" takes the best model that the inputs allow, "angstrom" the straight lines only.
            extrapolate: Answer outside the atlas's region too. By default the values are missing there.
            columns: Headers that are not recognised: `{"sunshine": "Sun"}`.
            units: Units that the headers do not state: `{"cloud": "oktas"}`.
            overwrite: Replace an existing `output`.

        Returns:
            Every row and column of `points`, with the values of `query` as further columns; a GeoDataFrame if
                `points` is one. A row that cannot be answered stays, and `flag` says why.

        Raises:
            InputError: If the points cannot be read, a keyword's value is impossible, or `output` exists.

        Examples:
            >>> import geosolar
            >>> import pandas as pd
            >>> towns = pd.DataFrame({"town": ["Stuttgart", "Rome"], "lon": [9.18, 12.5], "lat": [48.78, 41.9]})
            >>> answers = geosolar.open_atlas("maps/germany").query_points(towns, date="2021-06-21", cloud_oktas=3)
            >>> answers.dropna(subset="radiation_mj")["town"].tolist()
            ['Stuttgart']
        """
        return query_table(
            self, points, output, model, extrapolate, columns, units, overwrite, _day(locals()), _plane(locals())
        )

    def estimate(
        self,
        records: RecordsLike,
        output: PathLike | None = None,
        *,
        points: TableLike | None = None,
        lon: float | None = None,
        lat: float | None = None,
        tilt: float | Literal["best"] | None = None,
        azimuth: float | None = None,
        albedo: float | None = None,
        horizon: RastersLike | pd.DataFrame | None = None,
        pv: float | None = None,
        losses: float | None = None,
        model: ModelChoice = "auto",
        neighbours: bool = True,
        per: SeriesPeriod = "day",
        format: CropFormat | None = None,
        extrapolate: bool = False,
        satellite: RastersLike | None = None,
        satellite_step: SatelliteStep | None = None,
        stations: TableLike | None = None,
        start: DateLike | None = None,
        end: DateLike | None = None,
        columns: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
        overwrite: bool = False,
    ) -> pd.DataFrame:
        """Complete radiation series at stations: measured values are kept, and the others estimated.

        With `points`, or `lon` and `lat`, the series are for those places instead, over the records' period. They are
        kriged from all stations of each day, as in `grid`.

        Args:
            records: Files, folders or frames of station records. Give all stations in one call.
            output: A table to write as well: .csv, .parquet and others. With `format`, a folder or a file.
            points: A file or frame of places that have no record. `station` then names the place.
            lon: One such place, in degrees east (WGS 84).
            lat: Its degrees north.
            tilt: Of a plane, in degrees: 0 is level and 90 a wall. "best" collects most in a year.
            azimuth: Where it faces, clockwise from true north: 180 is south. By default the equator.
            albedo: The share of light that the ground reflects. By default 0.2.
            horizon: What shades it: a DEM, or a table from `horizon` or PVGIS.
            pv: The peak power in kW of panels on it.
            losses: Theirs before the inverter, in %. By default 14.
            model: "auto" takes the best model that each day's inputs allow, "angstrom" the straight lines only.
            neighbours: Correct each estimate with the other stations of the same day.
            per: Give a row for each day, dekad (days 1–10, 11–20 and the rest), month or year.
            format: Write this crop model's daily weather files to `output`. By default a table is written.
            extrapolate: Estimate at stations outside the atlas's region too.
            satellite: Rasters of a satellite or reanalysis (NetCDF, GeoTIFF, Zarr): a file, a list, a folder or a
                pattern. They serve the atlas's satellite models, and are a drift for `points`. `columns` and `units`
                name their variable and unit under "satellite".
            satellite_step: What a field is, if the files do not tell: a "day", a "month", or the "mean" of whole
                years.
            stations: A table of positions, for records that have none.
            start: The first year, month or day: 1991, "1991-04", "1991-04-15". By default that of the records.
            end: The last year, month or day, included. By default that of the records.
            columns: Headers that are not recognised: `{"radiation": "Solrad"}`.
            units: Units that the headers do not state: `{"cloud": "oktas"}`.
            overwrite: Replace an existing `output`.

        Returns:
            A row for each station and day or period, without gaps.

                - The columns of `read_records`, and the coefficients `a_sunshine` to `b_cloud`, each with `_se`.
                - `radiation_mj` and `radiation_kwh` per m² and day, and the 90 % interval `radiation_low_mj` to
                  `radiation_high_mj`. `source` is "measured" or the model's name, and `flag` names what is doubtful.
                - `extraterrestrial_mj`, `daylength_h`, `clearness_index`, `relative_sunshine`, `et0_mm` (mm a day),
                  and for days `cloud_shade` and `sky_class`.
                - For periods: the totals `radiation_sum_mj`, `radiation_sum_low_mj`, `radiation_sum_high_mj` and
                  `radiation_sum_kwh`, and the counts `days`, `days_measured` and `days_missing`. `radiation_mj` stays
                  a daily mean, but **`et0_mm` is the period's total**.
                - With a plane, the columns that `query` gives for a date. For periods they are daily means, and the
                  totals are `tilted_sum_mj`, `tilted_sum_kwh` and `pv_sum_kwh`, with their intervals.

        Raises:
            InputError: If the records cannot be read, the atlas has no radiation model, or `output` exists.

        Examples:
            >>> import geosolar
            >>> atlas = geosolar.open_atlas("maps/germany")
            >>> months = atlas.estimate("records.csv", stations="stations.csv", per="month")
            >>> months["station"].nunique(), len(months)
            (15, 180)
        """
        from geosolar.atlas.series import SeriesSettings
        from geosolar.workflows.estimate import Where, estimate

        reading = ReadSettings(records, stations, start, end, columns, units, satellite, satellite_step)
        settings = SeriesSettings(model, neighbours, extrapolate, per, format)
        return estimate(self, reading, settings, Where(points, lon, lat), _plane(locals()), output, overwrite)

    def grid(
        self,
        records: RecordsLike,
        output: PathLike,
        *,
        model: ModelChoice = "auto",
        per: GridPeriod = "day",
        extrapolate: bool = False,
        validate: bool = True,
        region: Any = None,
        crs: Any = None,
        resolution: float | str | None = None,
        like: PathLike | None = None,
        mask: MaskChoice | None = None,
        dem: RastersLike | None = None,
        satellite: RastersLike | None = None,
        satellite_step: SatelliteStep | None = None,
        stations: TableLike | None = None,
        start: DateLike | None = None,
        end: DateLike | None = None,
        columns: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
        scheduler: str | None = None,
        overwrite: bool = False,
    ) -> "RadiationGrid":
        """Write rasters of radiation over time: `radiation_mj` and its standard error, in MJ/m² a day.

        An interrupted run goes on when the same call is made again.

        Args:
            records: Files, folders or frames with the records of all stations.
            output: A name that ends in .nc, .tif or .zarr.
            model: "auto" takes the best model that each day's inputs allow, "angstrom" the straight lines only.
            per: The time step. A dekad or month holds the mean of its days.
            extrapolate: Outside the atlas's region too, estimate at stations and fill the cells of `like`.
            validate: Measure the error at pyranometers left out.
            region: A country's name or ISO code, a vector file, a GeoDataFrame, a shapely polygon in degrees, or
                (west, south, east, north) in degrees. By default the atlas's.
            crs: The rasters' CRS, such as "EPSG:3035". By default the atlas's.
            resolution: The cell size, in the units of the CRS or as "2km". By default the atlas's.
            like: A raster whose grid is taken exactly, in place of `crs` and `resolution`.
            mask: "land" leaves the sea blank, and "none" fills the whole region. By default the atlas's region has
                the mask of the atlas's rasters, a country has "land", and any other `region` has "none".
            dem: The cells' elevation in metres: a raster, or its tiles as a list, a folder or a pattern. By default
                the atlas's DEM, or a coarse world map.
            satellite: Rasters of a satellite or reanalysis (NetCDF, GeoTIFF, Zarr): a file, a list, a folder or a
                pattern. They are a drift in every cell, if that lowers the error. `columns` and `units` name their
                variable and unit under "satellite".
            satellite_step: What a field is, if the files do not tell: a "day", a "month", or the "mean" of whole
                years.
            stations: A table of positions, for records that have none.
            start: The first year, month or day: 1991, "1991-04", "1991-04-15". By default that of the records.
            end: The last year, month or day, included. By default that of the records.
            columns: Headers that are not recognised: `{"radiation": "Solrad"}`.
            units: Units that the headers do not state: `{"cloud": "oktas"}`.
            scheduler: The address of a Dask cluster. By default this machine's cores do the work.
            overwrite: Replace an existing `output`.

        Returns:
            What was written, and its errors at stations left out.

        Raises:
            InputError: If the records or the region cannot be read, the grid is too large, or `output` exists.

        Examples:
            >>> import geosolar
            >>> atlas = geosolar.open_atlas("maps/germany")
            >>> made = atlas.grid("records.csv", "days.nc", stations="stations.csv", end="2010-01", resolution="20km")
            >>> made.per, len(made.steps)
            ('day', 31)
        """
        from geosolar.api.grid import RadiationGrid
        from geosolar.workflows.grid import GridSettings, grid

        reading = ReadSettings(records, stations, start, end, columns, units, satellite, satellite_step)
        settings = GridSettings(
            AreaSettings(region, crs, resolution, like, mask), per, model, extrapolate, validate, scheduler, dem
        )
        return RadiationGrid(**vars(grid(self, reading, settings, output, overwrite)))

    def plot(self, layer: str | None = None, *, title: str | None = None, borders: bool | None = None) -> "Figure":
        """Draw a layer as a map, with its stations, contours and scale.

        Args:
            layer: Its name, as in the answer of `query`: "a_sunshine", "normal_radiation_kwh_06". By default
                "normal_radiation_kwh_year", or the first layer of an atlas that has no such normal.
            title: The region's name, shown under the layer's. By default the atlas's title.
            borders: Draw the borders between countries. By default as the atlas's own figures do.

        Returns:
            A matplotlib figure. A notebook shows it, and `savefig` writes it; no window opens.

        Raises:
            InputError: If the atlas has no such layer, or its raster is missing from the folder.

        Examples:
            >>> import geosolar
            >>> figure = geosolar.open_atlas("maps/serbia").plot("a_sunshine")
            >>> figure.savefig("a_sunshine.png", dpi=150)
        """
        from geosolar.workflows.layer_plot import plot

        return plot(self, layer, title, borders)

    def _summary(self) -> Summary:
        yield from summaries.of_atlas(self)
        yield from summaries.of_atlas_contents(self)


def open_atlas(path: PathLike) -> Atlas:
    """Open an atlas that was built earlier, or a ready one.

    Args:
        path: Its folder. Queries need only the `atlas.json` in it, and `dem.tif` if it was built with a DEM.
            If there is no such folder, "world" names the ready models for any place, which have no maps, and
            "nikolic" the maps of Serbia by Nikolić & Nikolić (2012).

    Returns:
        The atlas.

    Raises:
        InputError: If the folder holds no atlas, or a damaged one.

    Examples:
        >>> import geosolar
        >>> geosolar.open_atlas("maps/serbia").astronomy
        'nikolic'
    """
    return Atlas(**vars(opening.open_atlas(path)))
