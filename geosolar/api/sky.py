"""The public functions on minute data, and their result."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from geosolar.api import summaries
from geosolar.api.choices import ClearModel, FigureFormat, Rejection, Stamp, SunshineSource
from geosolar.api.display import Summarised, Summary
from geosolar.readers.minute.irradiance import Hints, IrradianceLike
from geosolar.runtime.outputs import PathLike
from geosolar.sky.quality import adjusted_limits
from geosolar.sky.result import SkyAnalysis
from geosolar.sky.settings import SkySettings
from geosolar.sky.tuning import Tuning
from geosolar.workflows import sky as workflow
from geosolar.workflows.settings import OutputFolder


class SkyResult(Summarised, SkyAnalysis):
    """The sky indicators of one station. It comes from `analyse_sky`.

    Attributes:
        days (DataFrame): A row for each local solar day, which `fit` and `build` take as a record: `station`, `date`,
            `lon`, `lat`, `elevation`, `radiation_mj` (MJ/m²) and `sunshine_h`. Also `sunshine_source`,
            `sunshine_number`, `cloud_shade`, `sky_class`, `stability_number`, the measures of disorder and their ranks,
            `enhancement_minutes`, `enhancement_events`, `clear_minutes`, the ramps in W/m² a minute, `coverage` and
            `complete`. The manual describes each under `days.csv`.
        events (DataFrame): A row for each cloud enhancement: `date`, `start` (UTC), `duration_min`, `samples`,
            `peak_wm2`, `peak_excess_wm2`, `mean_excess_wm2`, `excess_energy_kj` (kJ/m²), `zenith_deg`, `sun_visible`.
        clear_periods (DataFrame): `date`, `start` (UTC) and `duration_min` of each clear period.
        examples (DataFrame): The samples of the few days that the figures show.
        summary (dict): The content of `summary.json`: totals, quality, clock, clear sky, enhancement and warnings.
        tuning (Tuning): The clear sky that was used. `analyse_sky` takes it for another record.

    Examples:
        >>> import geosolar
        >>> result = geosolar.analyse_sky("logger.csv", lon=20.46, lat=44.8, elevation=132, timezone="UTC")
        >>> result.summary["complete_days"], result.summary["clear_sky"]["tuning"]["model"]
        (1, 'haurwitz')
    """

    def save(
        self,
        folder: PathLike,
        *,
        overwrite: bool = False,
        figures: bool = True,
        figure_formats: Sequence[FigureFormat] = (),
    ) -> Path:
        """Write `days.csv`, `events.csv`, `clear_periods.csv`, `summary.json`, `tuning.json`, pictures and a report.

        Args:
            folder: Where they go.
            overwrite: Replace an earlier result there.
            figures: Write the pictures and the report.
            figure_formats: Formats for the pictures beside PNG.

        Returns:
            The folder.

        Raises:
            InputError: If the folder holds an earlier result.

        Examples:
            >>> import geosolar
            >>> result = geosolar.analyse_sky("logger.csv", lon=20.46, lat=44.8, elevation=132, timezone="UTC")
            >>> (result.save("sky", figures=False) / "days.csv").exists()
            True
        """
        from geosolar.workflows.sky_folder import write_sky_folder

        write_sky_folder(self, OutputFolder(Path(folder), overwrite, figures, figure_formats))
        return Path(folder)

    def _summary(self) -> Summary:
        return summaries.of_sky(self.summary)


def analyse_sky(
    source: IrradianceLike,
    *,
    lon: float | None = None,
    lat: float | None = None,
    elevation: float | None = None,
    station: str | None = None,
    timezone: str | None = None,
    stamp: Stamp | None = None,
    clock_offset_min: float = 0,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    start: str | int | None = None,
    end: str | int | None = None,
    step_s: float | None = None,
    limits: Mapping[str, float | str] | None = None,
    reject: Rejection = "doubtful",
    min_coverage: float = 0.8,
    sunshine_from: SunshineSource = "auto",
    exponents: Sequence[float] = (1, 1),
    clear_model: ClearModel = "auto",
    turbidity: float | None = None,
    tuning: Tuning | PathLike | None = None,
    day: str | None = None,
) -> SkyResult:
    """Sunshine regime, clear sky and cloud enhancement from one station's irradiance, at steps of 1 s to 15 min.

    Args:
        source: Files or folders, or a frame with times as its index or in a column. GHI is needed; DNI and DHI are
            used where they exist.
        lon: Degrees east; west is negative. Needed unless the files give it.
        lat: Degrees north; south is negative. Needed unless the files give it.
        elevation: Metres above sea level. By default the files', or else that of a coarse map.
        station: The station's name in the results. By default the files', or else one made of the position.
        timezone: The zone of times that state none: "UTC", "UTC-4", "Europe/Belgrade".
        stamp: What a time marks in its interval. By default what the format says, or else the centre.
        clock_offset_min: The minutes by which the logger's clock is ahead.
        columns: Headers that are not recognised: `{"ghi": "Solrad"}`. `{"dni": "none"}` leaves an instrument out.
        units: Units that the headers do not state: `{"ghi": "kW/m2"}`. By default W/m², with a warning.
        start: The first year, month or day: 2016, "2016-04", "2016-04-15". By default that of the record.
        end: The last year, month or day, included. By default that of the record.
        step_s: Average the samples to this step first, in seconds. By default the record's own step is kept.
        limits: Quality limits that differ from Long & Shi's: `{"ghi_rare_factor": 1.4}`.
        reject: "impossible" keeps the samples that are extremely rare or fail a comparison; "doubtful" does not.
        min_coverage: The share of its daylight, 0 to 1, that accepted samples must cover for a day to count.
        sunshine_from: What tells whether the sun shines. "auto" takes the best source that each day has.
        exponents: A and B in complexity = disorder^A · order^B.
        clear_model: The clear-sky model to tune. "auto" takes the one that fits best.
        turbidity: The Linke turbidity, 1 to 10, for two of the models. By default a monthly climatology.
        tuning: A clear sky to use as it is: an earlier result's `tuning`, the path of its `tuning.json`, or "paper"
            for 0.965 × Haurwitz. By default one is tuned on this record.
        day: The day to draw, such as "2016-04-15". By default the one with the most enhancement.

    Returns:
        The indicators of each day, the events and a summary. Print it for an overview.

    Raises:
        InputError: If the data cannot be read, the position or the time zone is unknown, or the step is over 15 min.

    Examples:
        >>> import geosolar
        >>> result = geosolar.analyse_sky("logger.csv", lon=20.46, lat=44.8, elevation=132, timezone="UTC")
        >>> result.days.query("complete")[["date", "radiation_mj", "enhancement_events"]]
                date  radiation_mj  enhancement_events
        0 2021-06-21      31.6...                   0
    """
    settings = SkySettings(adjusted_limits(limits), reject, min_coverage, sunshine_from, tuple(exponents), clear_model)
    position = None if lon is None or lat is None else (lon, lat)
    hints = Hints.checked(timezone, stamp, clock_offset_min, columns, units, position)
    given_site = workflow.GivenSite(station, lon, lat, elevation, timezone, turbidity)
    selection = workflow.Selection(start, end, step_s, day)
    return SkyResult(**vars(workflow.analyse_sky(source, hints, given_site, selection, settings, tuning)))


def read_irradiance(
    source: IrradianceLike,
    *,
    timezone: str | None = None,
    stamp: Stamp | None = None,
    clock_offset_min: float = 0,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Read one station's minute data into one frame, before any quality test. `analyse_sky` takes it too.

    Args:
        source: Files or folders, or a frame with times as its index or in a column.
        timezone: The zone of times that state none: "UTC", "UTC-4", "Europe/Belgrade".
        stamp: What a time marks in its interval. By default what the format says, or else the centre.
        clock_offset_min: The minutes by which the logger's clock is ahead.
        columns: Headers that are not recognised: `{"ghi": "Solrad"}`. `{"dni": "none"}` leaves an instrument out.
        units: Units that the headers do not state: `{"ghi": "kW/m2"}`. By default W/m², with a warning.

    Returns:
        `ghi`, and `dni` and `dhi` where they exist, in W/m². The index `time` is the centre of each sample's interval
            in UTC, in order and without repeats.

    Raises:
        InputError: If the data cannot be read, have no GHI, or their time zone is unknown.

    Examples:
        >>> from geosolar import sky
        >>> data = sky.read_irradiance("logger.csv", timezone="UTC+1", stamp="end")
        >>> print(list(data), data.index[0])
        ['ghi'] 2021-06-20 22:59:30+00:00
    """
    return workflow.read_irradiance(source, Hints.checked(timezone, stamp, clock_offset_min, columns, units))
