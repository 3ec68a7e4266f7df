"""Beside a column for each period, the columns that say what a row is about."""

import re
from collections.abc import Sequence

import numpy as np

from geosolar.errors import listing
from geosolar.readers.daily.column_roles import assign_roles
from geosolar.readers.daily.layouts import row_labels, wide_rows
from geosolar.readers.daily.layouts.stacking import QUANTITY
from geosolar.readers.daily.layouts.surroundings import Surroundings
from geosolar.readers.daily.preamble import preamble_place
from geosolar.readers.tables import cells
from geosolar.readers.tables.files import Unusable
from geosolar.readers.tables.headers import is_code
from geosolar.readers.tables.table import Table
from geosolar.variables import COLUMNS

_PERIODS_BESIDE = {"month": ("year", "day"), "day": ("year", "month"), "year": ("month",)}
_PART_OF_PERIOD = re.compile(r"[IVX]{1,3}|[\d:]+ ?[-–] ?[\d:]+|\d+:\d\d")


def label_columns(around: Surroundings, axis: str, valued: Sequence[str]) -> dict[str, str]:
    """Their headers by role. The `valued` columns are each of one `axis`, such as "month"."""
    table = around.table
    others = [header for header in table.frame if header not in valued]
    headers, corners = _told_by_headers(around, axis, valued, others)
    leading = table.headers[: table.headers.index(valued[0])]

    def free(among: Sequence[str]) -> list[str]:
        return [each for each in dict.fromkeys([*corners, *others]) if each in among and each not in headers.values()]

    before = [*corners, *leading]
    if axis == "day" and "date" not in headers and (header := row_labels.month_and_year_column(table, free(before))):
        headers["date"] = header
    for role in _PERIODS_BESIDE.get(axis, ()):
        is_open = role not in headers and "date" not in headers and not around.overrides.is_off(role)
        if is_open and (header := row_labels.period_column(table, role, free(before))):
            headers[role] = header
    if header := row_labels.unit_column(free(others)):
        headers["unit"] = header
    if header := row_labels.quantity_column(table, free(before)) or row_labels.quantity_column(table, free(others)):
        headers[QUANTITY] = header
    if not {"station", "name"} & set(headers) and (header := _station_column(around, free(before))):
        headers["station"] = header
    return headers


def _told_by_headers(
    around: Surroundings, axis: str, valued: Sequence[str], others: Sequence[str]
) -> tuple[dict[str, str], list[str]]:
    """And the corners: "Month" is often written over the years, the days or the quantities."""
    table = around.table
    roles = assign_roles(others, table.units, around.overrides)
    headers = {role: header for role, header in roles.headers.items() if role not in COLUMNS}
    if axis == "month" and "year" in headers and wide_rows.sums_up(table, headers["year"], valued):
        del headers["year"]
    if "date" in headers and "month" in headers and axis == "day":  # the time of reading
        del headers["date"]
    if is_code(headers.get("station", "")) and table.headers.index(headers["station"]) > table.headers.index(valued[0]):
        del headers["station"]  # a code that qualifies the values before it
    unasked = [role for role in ("date", "month") if role in headers and role not in around.overrides.columns]
    corners = [headers.pop(role) for role in unasked if _is_corner(table, axis, role, headers[role])]
    return headers, corners


def _station_column(around: Surroundings, free: Sequence[str]) -> str | None:
    table = around.table
    if preamble_place(table.preamble, []).station:
        free = [header for header in free if table.frame[header].nunique() > 1]
    if (header := row_labels.station_column(table, free)) is None:
        return None
    names = list(filter(None, dict.fromkeys(row_labels.labels_of(table.frame[header]))))
    if np.mean([bool(_PART_OF_PERIOD.fullmatch(name)) for name in names]) > 0.6:
        raise Unusable(
            f"{table.name} has rows for parts of a month or of a day ({listing(names, 3)}). Give days or months. "
            f'If these are stations, add --column "station={header}".'
        )
    around.notes.append(f'"{header}" was read as the station; --column station=HEADER chooses another.')
    return header


def _is_corner(table: Table, axis: str, role: str, header: str) -> bool:
    if role == "date":
        is_period = any(row_labels.period_column(table, each, [header]) for each in ("year", "month", "day"))
        return is_period or (axis == "date" and not _has_dates(table, header))
    return axis == "month" and not row_labels.period_column(table, "month", [header]) and not _has_dates(table, header)


def _has_dates(table: Table, header: str) -> bool:
    return bool(cells.matches(cells.distinct(table.frame[header])[1], r"^\d{4}[-/.]\d\d?$|\d[-/.]\w+[-/.]\d").any())
