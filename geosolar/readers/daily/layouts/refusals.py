"""Layouts that cannot be read as days or months, or only by a guess."""

import itertools
import re
from collections.abc import Collection, Sequence

import numpy as np

from geosolar.errors import InputError, listing
from geosolar.readers.daily.column_roles import ColumnRoles
from geosolar.readers.daily.layouts import row_labels
from geosolar.readers.daily.row_dates import DATING
from geosolar.readers.tables.files import Unusable
from geosolar.readers.tables.period_headers import passes_new_year
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.words import has_word

_SAMPLE_ROWS = 400


def refuse_tables_side_by_side(table: Table, roles: ColumnRoles, valued: Collection[str]) -> None:
    """Where each has dates of its own. A second "Day" that only dates an extreme has no values of its kind after it."""
    for role in ("date", "year") if not roles.format else ():
        header = roles.headers.get(role, "")
        if header not in table.frame or (again := f"{header}.1") not in table.frame:
            continue
        place = table.headers.index(again)
        between = table.headers[table.headers.index(header) : place]
        first, second = (row_labels.labels_of(table.frame[each]) for each in (header, again))
        is_alike = np.median([len(text) for text in first]) == np.median([len(text) for text in second])
        is_between = any(each in valued for each in between) and any(each in valued for each in table.headers[place:])
        if is_between and is_alike and ((first != second) & (second != "")).any():
            raise InputError(
                f'{table.name} has two columns "{header}" that differ, as tables side by side do. '
                "Put each table in a file or sheet of its own."
            )


def refuse_split_header(table: Table, roles: ColumnRoles) -> None:
    """A quantity over several columns, whose own names were taken for a row of values."""
    dating = [header for role, header in roles.headers.items() if role in DATING and header in table.frame]
    for header, following in itertools.pairwise(table.headers if dating and not roles.format else ()):
        is_variable = any(roles.headers[variable] == header for variable in roles.variables)
        if is_variable and re.fullmatch(r"column \d+", following) and following in table.frame:
            top = table.frame.head(6)
            names = top[dating].isna().all(axis=1) & top[[header, following]].notna().all(axis=1)
            if names.any():
                raise InputError(
                    f'{table.place(int(names.argmax()))} seems to name several columns under "{header}". '
                    "Write each column's whole name into one row."
                )


def refuse_parts_of_months(table: Table, roles: ColumnRoles) -> None:
    """Weeks or ten-day periods, in rows or in columns."""
    if roles.format or {"date", "day", "doy"} & set(roles.matches):
        return
    parts = [header for header in table.headers if has_word(header, "part_of_month")]
    numbered = [header for header in table.headers if header.isdecimal()]
    if len(numbered) in (36, 52, 53, 72, 73) and numbered == list(map(str, range(1, len(numbered) + 1))):
        parts = numbered
    if (month := roles.headers.get("month")) in table.frame:
        parts = ["I", "II", "III"] if "III" in table.headers and "IV" not in table.headers else parts
        months = row_labels.labels_of(table.frame[month].head(_SAMPLE_ROWS))
        is_repeated = 2 * ((months[1:] == months[:-1]) | (months[1:] == "")).sum() > len(months)
        parts = parts if is_repeated or (len(parts) > 2 and not roles.variables) else []
    if parts and {"year", "month"} & set(roles.matches):
        raise Unusable(
            f"{table.name} has weeks or other parts of a month ({listing(parts, 3)}). Records are daily or monthly: "
            "add the parts up to months."
        )


def refuse_years(table: Table, roles: ColumnRoles) -> None:
    """The years may stand first under any header, such as a pivot table's "Row Labels"."""
    if {*DATING, "lat"} & set(roles.matches) or roles.format:
        return
    first = [header for header in table.headers[:1] if header in table.frame and header not in roles.headers.values()]
    year = roles.headers.get("year") or (roles.variables and row_labels.period_column(table, "year", first))
    keys = [year, *(header for role, header in roles.headers.items() if role in ("station", "name"))]
    if year and len(table.frame) > 2 and not table.frame[keys].duplicated().any():
        raise Unusable(
            f"{table.name} has one row a year, and no months among its columns, {listing(table.headers, 14)}. "
            "Records are daily or monthly."
        )


def refuse_split_year(table: Table, months: Sequence[int]) -> None:
    """For months that have all been given one year."""
    if passes_new_year(months):
        raise InputError(
            f"{table.name}: the months run on from December to January, so they may be of two years, but only one is "
            "named. Give each month its own year, or sort them from January on if all are of that year."
        )
