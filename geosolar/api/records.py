"""The public functions that read, screen and describe station records, and their results."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from geosolar import screening as screening_layer
from geosolar.api import summaries
from geosolar.api.choices import Astronomy
from geosolar.api.display import Summarised, Summary
from geosolar.runtime.outputs import PathLike
from geosolar.workflows import inspect as workflow
from geosolar.workflows.inputs import read_tidy
from geosolar.workflows.settings import DateLike, ReadSettings, RecordsLike, TableLike


class Screening(Summarised, screening_layer.Screening):
    """Screened records, and what was left out of them. It comes from `screen`.

    Attributes:
        records (DataFrame): The same rows, with NaN for what was left out. Of a date's several rows, only the first
            keeps values.
        left_out (DataFrame): `station`, `date`, `column`, `value`, `flag` and `reason` of each value left out.
        counts (DataFrame): The number of values left out, with a row for each station and a column for each flag.
        findings (DataFrame): `station`, `kind` and `detail` of each doubt about a station as a whole, such as its
            unit, its latitude, or a step or drift of its sensor.

    Examples:
        >>> import geosolar
        >>> screening = geosolar.screen(geosolar.read_records("records.csv", stations="stations.csv"))
        >>> list(screening.left_out)
        ['station', 'date', 'column', 'value', 'flag', 'reason']
    """

    def _summary(self) -> Summary:
        yield summaries.size_of(self.records)
        yield from summaries.of_screening(self)


class Inspection(Summarised, workflow.RecordsDescription):
    """What was understood of some records. It comes from `inspect`.

    Attributes:
        records (DataFrame): The table of `read_records`, before screening.
        files (DataFrame): `file`, `content` ("records", "stations" or "passed over"), `format`, `rows` and `remark`
            of each table.
        columns (DataFrame): `file`, `header`, `role` and `unit` of each column. One that was not read has no role.
        stations (DataFrame): `station`, `lon`, `lat`, `elevation`, `start`, `end`, `monthly` and `rows`; the numbers
            of values of `radiation`, `sunshine` and `cloud`; `gaps`, `gap_days` and `longest_gap_days`; and the
            number of values `left_out`.
        screening (Screening): What screening leaves out.
        warnings (tuple[str, ...]): The warnings that were given.

    Examples:
        >>> import geosolar
        >>> found = geosolar.inspect("records.csv", stations="stations.csv")
        >>> found.stations[["station", "rows", "radiation", "cloud"]].head(1)
                  station  rows  radiation  cloud
        0  Bad Marienberg   365          0    365
    """

    screening: Screening

    def _summary(self) -> Summary:
        return summaries.of_inspection(self)


def read_records(
    records: RecordsLike,
    *,
    stations: TableLike | None = None,
    start: DateLike | None = None,
    end: DateLike | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    keep_other_columns: bool = False,
) -> pd.DataFrame:
    """Read station records into one tidy table, sorted by station and date. No value is screened.

    Args:
        records: Files, folders or frames, in a weather service's format or as any table.
        stations: A table of positions, for records that have none.
        start: The first year, month or day: 1991, "1991-04", "1991-04-15". By default that of the records.
        end: The last year, month or day, included. By default that of the records.
        columns: Headers that are not recognised: `{"radiation": "Solrad"}`. For a table with a column for each
            month or station whose title names no quantity: `{"sunshine": "values"}`.
        units: Units that the headers do not state: `{"cloud": "oktas"}`. Also "position" (a CRS), "date" (such as
            "dmy"), "encoding", "year" and "month" (of a table without them), "missing" and "dry" (codes among the
            values), and "stamp" ("start" or "end" of an hour).
        keep_other_columns: Keep the columns of your own table that geosolar has no use for.

    Returns:
        A row for each station and date. `attrs["files"]` lists the files that were read.

            - `station`, `date`, and `monthly`, which is true where the row is a month's daily mean.
            - `lon` and `lat` in degrees (WGS 84), and `elevation` in metres.
            - `radiation_mj` in MJ/m² a day, `sunshine_h` in hours a day, and `cloud_fraction` from 0 to 1.
            - Where the records have them: `name`, `tmin_c`, `tmax_c`, `precipitation_mm`, `humidity_percent`,
              `wind_ms`, `wind_height_m` and `satellite_mj`.

    Raises:
        InputError: If a file is missing or damaged, or a column, a unit or the order of a date cannot be told.

    Examples:
        >>> import geosolar
        >>> records = geosolar.read_records("records.csv", stations="stations.csv", start="2010-06", end="2010-06")
        >>> records["station"].nunique(), len(records)
        (15, 450)
    """
    return read_tidy(ReadSettings(records, stations, start, end, columns, units), keep_other_columns).records


def screen(records: pd.DataFrame, astronomy: Astronomy = "fao56") -> Screening:
    """Leave out the values that cannot be right, and warn of doubtful stations.

    Every function that takes records does this by itself.

    Args:
        records: A table from `read_records`.
        astronomy: The formulas for day length and extraterrestrial radiation: FAO-56's, or Nikolić & Nikolić's.

    Returns:
        The screened records, and each value left out with its reason.

    Raises:
        InputError: If `records` lacks a column of `read_records`, or a row has no station or no date.

    Examples:
        >>> import geosolar
        >>> records = geosolar.read_records("records.csv", stations="stations.csv", end="2010-01")
        >>> records.loc[0, "radiation_mj"] = 45.0
        >>> geosolar.screen(records).left_out.query("value == 45")["flag"].tolist()
        ['radiation_too_high']
    """
    return Screening(**vars(screening_layer.screen(records, astronomy)))


def inspect(
    records: RecordsLike,
    output: PathLike | None = None,
    *,
    stations: TableLike | None = None,
    start: DateLike | None = None,
    end: DateLike | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    astronomy: Astronomy = "fao56",
    overwrite: bool = False,
) -> Inspection:
    """Read and screen records, and tell what was understood: formats, columns, units, stations, gaps and flags.

    Args:
        records: Files, folders or frames of station records.
        output: Where to write the tidy table, unscreened: .csv, .tsv, .xlsx, .parquet, .gpkg or .geojson.
        stations: A table of positions, for records that have none.
        start: The first year, month or day: 1991, "1991-04", "1991-04-15". By default that of the records.
        end: The last year, month or day, included. By default that of the records.
        columns: Headers that are not recognised: `{"radiation": "Solrad"}`.
        units: Units that the headers do not state: `{"cloud": "oktas"}`.
        astronomy: The formulas for day length and extraterrestrial radiation: FAO-56's, or Nikolić & Nikolić's.
        overwrite: Replace an existing `output`.

    Returns:
        The description. Print it for an overview.

    Raises:
        InputError: If the records cannot be read, or `output` exists.

    Examples:
        >>> import geosolar
        >>> found = geosolar.inspect("records.csv", stations="stations.csv")
        >>> found.columns.query("role == 'cloud'")[["header", "unit"]].values.tolist()
        [['cloud_oktas', 'oktas']]
    """
    found = workflow.inspect(ReadSettings(records, stations, start, end, columns, units), astronomy, output, overwrite)
    return replace(Inspection(**vars(found)), screening=Screening(**vars(found.screening)))
