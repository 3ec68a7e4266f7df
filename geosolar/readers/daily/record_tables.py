"""One table understood: as records, or as a station list."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray, IntArray
from geosolar.errors import listing
from geosolar.readers.daily import row_dates
from geosolar.readers.daily.column_roles import ColumnRoles, assign_roles
from geosolar.readers.daily.layouts.namesakes import region_headers
from geosolar.readers.daily.layouts.rearranging import may_need_all_columns
from geosolar.readers.daily.overrides import Overrides
from geosolar.readers.daily.preamble import preamble_place
from geosolar.readers.daily.station_codes import row_stations, station_codes, without_false_station
from geosolar.readers.daily.station_lists import Place, StationList, distinct_places, row_places
from geosolar.readers.daily.subdaily import row_times
from geosolar.readers.daily.unread_columns import UnreadColumns, sample_unread, unread_candidates
from geosolar.readers.daily.value_columns import ValueColumn, read_value_columns
from geosolar.readers.tables.dates import Dates
from geosolar.readers.tables.files import NothingToRead, Unusable
from geosolar.readers.tables.headers import coefficient_named
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.typed_formats import frame_table
from geosolar.readers.tables.vocabulary import INDICATORS
from geosolar.variables import COLUMNS, ESSENTIAL

_ALWAYS_KEPT = {"sunshine_source": True, "wind_height_m": False, "step_s": False, **dict.fromkeys(INDICATORS, False)}
_ALWAYS_KEPT["sky_class"] = True
_CONSULTED = {"source": True, "monthly": True}
_OF_SUMS = {"days": False, "radiation_sum_mj": False}


@dataclass
class RecordTable:
    """One table of records on its way into the tidy frame. `codes` has each row's index into `stations`."""

    name: str
    roles: ColumnRoles
    codes: IntArray
    stations: list[str]
    named_by_file: bool
    """Whether nothing but the name of the file or sheet tells the station."""
    places: list[Place]
    dates: Dates
    value_columns: list[ValueColumn]
    others: dict[str, pd.Series]
    unread: list[str]
    sample: UnreadColumns
    notes: list[str]
    folder: str = ""
    """The name of its folder, archive or workbook."""
    titled: str | None = None
    """The station that its title seems to name."""
    times: row_times.RowTimes | None = None
    """For a table that came with several rows a day."""
    modelled: str = ""
    """The source of its radiation, if that is not measured."""
    tidy: dict[str, FloatArray] = field(default_factory=dict)
    """Its values by tidy column, from their conversion until they are joined."""
    units: list[tuple[str, str]] = field(default_factory=list)
    """Each variable that was converted, with the unit that it was read in."""

    @property
    def agency(self) -> str | None:
        return self.roles.format.agency if self.roles.format else None


def columns_to_read(
    headers: Sequence[str], units: Mapping[str, str], overrides: Overrides, everything: bool
) -> dict[str, bool]:
    roles = assign_roles(headers, units, overrides)
    special = _ALWAYS_KEPT | _CONSULTED | (_OF_SUMS if _OF_SUMS.keys() <= set(headers) else {})
    is_all = (everything and roles.format is None) or may_need_all_columns(headers, roles)
    others = dict.fromkeys(headers, True) if is_all else {}
    return (
        others
        | dict.fromkeys(unread_candidates(headers, units, roles), True)
        | dict.fromkeys(region_headers(headers, roles), True)
        | dict.fromkeys(row_dates.date_candidates(headers, roles), True)
        | dict.fromkeys(row_times.time_candidates(headers, roles), True)
        | {name: special[name.lower()] for name in headers if name.lower() in special}
        | roles.to_read(headers)
    )


def is_list(table: Table, roles: ColumnRoles) -> bool:
    found = set(roles.matches)
    placed = {"lon", "lat"} <= found or "point" in found or any(kind.name == "geometry" for kind in table.frame.dtypes)
    dated = bool(found & row_dates.DATING)
    return placed and bool(found & {"station", "name"}) and not (dated and roles.variables)


def has_series(table: Table, roles: ColumnRoles) -> bool:
    """Whether a table that serves as a station list is rather one of records in columns that are not known."""
    station = roles.station_header
    if roles.format or not (station and row_dates.DATING & set(roles.matches)):
        return False
    return len(table.frame) >= 5 * table.frame[station].nunique() and bool(sample_unread(table, roles).numbers)


def read_list(table: Table, overrides: Overrides, notes: list[str]) -> StationList:
    roles = assign_roles(table.headers, table.units, overrides)
    positions = row_places(table, roles, overrides, notes)
    header = roles.station_header
    if header is None or "lat" not in positions:
        lacking = "station" if header is None else "lon=HEADER --column lat"
        raise Unusable(
            f"{table.name} is no station list, which needs a station and its position. Its columns are "
            f"{listing(table.headers, 20)}. Name the right ones: --column {lacking}=HEADER."
        )
    codes, stations = station_codes(table, header, roles)
    places = [place for place in distinct_places(table, roles, codes, [*stations, ""], positions) if place.station]
    format = roles.format
    history, derived = bool(format and "history" in format.name), any(map(coefficient_named, table.headers))
    return StationList(table.name, format.agency if format else None, places, history, derived=derived)


def text_list(name: str, agency: str, pattern: re.Pattern[str], lines: Iterable[str], digits: int = 0) -> StationList:
    """From the lines that match `pattern`, whose groups are named by their roles. Codes are padded to `digits`."""
    found = [match.groupdict() for line in lines if (match := pattern.match(line))]
    if not found:
        return StationList(name, agency, [])
    rows = pd.DataFrame([row | {"station": row["station"].zfill(digits)} for row in found], dtype=object)
    return replace(read_list(frame_table(rows, name), Overrides(), []), agency=agency, history=True)


def read_record_table(
    table: Table, roles: ColumnRoles, overrides: Overrides, filename: str, keep_others: bool
) -> RecordTable:
    if table.frame.empty or not (roles.variables or row_times.may_be_of_use(table, roles)):
        _require_variable(table, roles)
    _refuse_sums(table)
    notes = [note for note in table.notes if not (roles.format and "UTF-8" in note)]
    table = row_dates.with_unix_times_read(table, roles, overrides, notes)
    roles = row_dates.without_false_day(table, roles, overrides, notes)
    table, dates = row_dates.dated_rows(table, roles, overrides, notes)
    positions = row_places(table, roles, overrides, notes)
    above = preamble_place(table.preamble, [] if "lat" in positions else notes)
    roles = without_false_station(table, roles, positions, dates, notes)
    codes, stations, by_file = row_stations(table, roles, positions, above, filename, notes)
    times, roles = row_times.read_row_times(table, roles, codes, dates, overrides)
    _require_variable(table, roles)
    if times is None:
        dates = row_dates.local_days(table, roles, dates, overrides, notes)
        row_dates.require_one_row_a_date(table, roles, codes, dates)
    places = distinct_places(table, roles, codes, stations, positions)
    if len(stations) == 1:
        places.append(replace(above, station=stations[0], rows=0))
    if roles.format and roles.format.station_line:
        listed = text_list(table.name, "", roles.format.station_line, table.preamble)
        places += [place for place in listed.places if place.station in stations]
    if roles.format and roles.format.has_running_numbers:
        stem = PurePath(filename).stem
        stations = [f"{stem}-{number}" for number in stations]
        places = [replace(place, station=f"{stem}-{place.station}") for place in places]
    others, unread = _other_columns(table, roles, keep_others)
    value_columns = read_value_columns(table, roles, overrides, notes, ESSENTIAL, bool(dates.monthly.all()))
    if times is None and len(stations) == 1 and not {"station", "name"} & set(roles.matches):
        row_dates.require_one_station(table, dates, value_columns)
    sample = sample_unread(table, roles)
    found = (value_columns, others, unread, sample, notes)
    return RecordTable(table.name, roles, codes, stations, by_file, places, dates, *found, times=times)


def _other_columns(table: Table, roles: ColumnRoles, keep: bool) -> tuple[dict[str, pd.Series], list[str]]:
    """Of the columns without a role, those that are brought along, and the headers of those that are not."""
    # Roles such as lat_minutes are only guessed from a column's place, so their columns count as others.
    used = {header for role, header in roles.headers.items() if role in COLUMNS or "_" not in role}
    used |= {name for name in table.frame if table.frame[name].dtype.name == "geometry"}
    others, unread = {}, []
    for name in table.headers:
        if name in used or name.lower() == "monthly":
            continue
        if name.lower() in _ALWAYS_KEPT:
            others[name.lower()] = table.own_column(name)
        elif keep and not roles.format:
            others[name] = table.own_column(name)
        elif not roles.format:
            unread.append(name)
    return others, unread


def _require_variable(table: Table, roles: ColumnRoles) -> None:
    if roles.format and not roles.variables:
        raise NothingToRead(
            f"{table.name} is a {roles.format.agency} file without daily or monthly radiation, sunshine, "
            "cloud or weather. Download the daily values."
        )
    if not roles.variables and not set(INDICATORS) & set(table.headers):
        raise Unusable(
            f"{table.name} has no column that is known as radiation, sunshine, cloud or weather. Its columns are "
            f"{listing(table.headers, 20)}. Name them, as in --column radiation=HEADER."
            " If each column is a station, name their quantity, as in --column sunshine=values."
        )
    if table.frame.empty:
        raise Unusable(f"{table.name} has a header but no rows. Export it again.")


def _refuse_sums(table: Table) -> None:
    """The rows of `estimate --per dekad` or `year` are dated by one day, and would pass for that day."""
    if {"radiation_sum_mj", "days"} <= set(table.frame.columns) and not np.all(abs(table.numbers("days") - 29.5) < 2):
        raise Unusable(f"{table.name} holds sums over dekads or years, which are no records. Give days or months.")
