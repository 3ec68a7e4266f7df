"""Which layout a table has, and the table in the usual one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from geosolar.readers.daily.column_roles import ColumnRoles, assign_roles
from geosolar.readers.daily.layouts import quantities, row_labels, station_columns
from geosolar.readers.daily.layouts.period_columns import by_periods
from geosolar.readers.daily.layouts.stacking import QUANTITY, Block, stacked
from geosolar.readers.daily.layouts.surroundings import Surroundings
from geosolar.readers.daily.overrides import Overrides
from geosolar.readers.daily.row_times import time_candidates
from geosolar.readers.tables import cells
from geosolar.readers.tables.headers import is_code, meaning_of
from geosolar.readers.tables.period_headers import period_runs, without_repeat_marks
from geosolar.readers.tables.stacked_headers import may_be_place
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.titles import plain_line
from geosolar.readers.tables.words import has_word, is_unit, is_word
from geosolar.variables import COLUMNS

_DATING = ("date", "year", "month", "day", "doy", "hour")
_FULL_DATE = r"^(\d{4}[-/.]\d\d?($|[-/.]\d)|\d\d?[-/.]\w+[-/.]\d{4}|(19|20)\d\d[01]\d[0-3]\d$)"


@dataclass(frozen=True)
class Rearranged:
    table: Table
    stem: str
    """What is left of the file's name to name a station by."""
    station: str | None = None
    """As the title names it."""


def may_need_all_columns(headers: Sequence[str], roles: ColumnRoles) -> bool:
    """From the headers alone, before the table is read."""
    names = without_repeat_marks(headers)
    repeats = any(names.count(roles.headers[variable]) > 1 for variable in roles.variables)
    return repeats or (not roles.format and (not roles.variables or bool(period_runs(names))))


def rearranged(table: Table, filename: str, overrides: Overrides) -> Rearranged:
    """The table itself, if it has a column for each variable and all of its dates."""
    around = Surroundings(table, filename, overrides)
    roles = assign_roles(table.headers, table.units, overrides)
    if table.frame.empty or (roles.format and not table.groups):
        return Rearranged(table, around.stem)
    if not roles.format:
        around.table = table = _with_legend(table, roles, around.notes)
    runs = period_runs(without_repeat_marks(table.headers))
    table = (by_periods(around, runs) if runs else None) or _by_rows(around) or table
    table = _with_whole_dates(around, table)
    sheet = table.sheet if around.sheet_is_station else None
    return Rearranged(replace(table, notes=(*table.notes, *around.notes), sheet=sheet), around.stem, around.station)


def _with_legend(table: Table, roles: ColumnRoles, notes: list[str]) -> Table:
    """A line such as "ss: sunshine duration (hours)" explains a header."""
    units = dict(table.units)
    lines = [plain_line(line) for line in (*table.preamble, *table.legend)]
    for header in table.frame if lines else ():
        pattern = re.compile(rf"{re.escape(header)}(?: ?[:=,;–-] ?| )+(.{{4,}})")
        said = {found[1] for line in lines if (found := pattern.fullmatch(line))}
        meaning, own = meaning_of(min(said)) if len(said) == 1 else None, meaning_of(header, units.get(header, ""))
        if meaning is None or meaning.role not in COLUMNS or meaning.role in roles.matches:
            continue
        if own is None or own.role in set(COLUMNS) - {meaning.role}:
            units[header] = f"{min(said)} ({units[header]})" if header in units and not meaning.unit else min(said)
            notes.append(f'"{header}" was read as {meaning.role}, as the legend says: "{min(said)}".')
    return replace(table, units=units)


def _by_rows(around: Surroundings) -> Table | None:
    """For tables whose rows are dated, but whose columns are not simply the variables."""
    table = around.table
    roles = assign_roles(table.headers, table.units, around.overrides)
    if roles.variables and not table.groups:
        return None
    labels = {role: header for role, header in roles.headers.items() if role not in COLUMNS}
    free = [
        header
        for header in table.frame
        if header not in labels.values() and table.frame[header].dtype.name != "geometry"
    ]
    if not set(_DATING) - {"year", "hour"} & set(labels):
        around.table = table = _with_dating_named(table, free)
        return None if table.headers == tuple(free) or not _is_dated(table) else _by_rows(around)
    clocks = [header for header in time_candidates(free, roles) if not has_word(header, "temperature")]
    clocks = [
        header for header in clocks if not row_labels.holds_numbers(table, header) or header.lower().startswith("min")
    ]
    labels, free = labels | {header: header for header in clocks}, [header for header in free if header not in clocks]
    dating = [header for role, header in labels.items() if role in (*_DATING, *clocks)]
    if table.groups:
        return station_columns.by_groups(around, dating)
    if found := _by_value_column(around, list(labels.values()), free):
        return found
    if {"station", "name"} & set(labels):
        return None
    return station_columns.by_paired_headers(around, dating, free) or station_columns.by_stations(around, dating, free)


def _is_dated(table: Table) -> bool:
    return bool({"date", "month"} & set(table.headers))


def _with_dating_named(table: Table, free: Sequence[str]) -> Table:
    """The first column is often left without a name, or has one in a language that is not known."""
    for header in free[:1]:
        texts = cells.distinct(table.frame[header].head(200))[1][:-1]
        if len(texts) and cells.matches(texts, _FULL_DATE).mean() > 0.9:
            return _renamed(table, header, "date")
        if row_labels.period_column(table, "month", [header]):
            return _renamed(table, header, "month")
    return table


def _renamed(table: Table, old: str, new: str) -> Table:
    if new in table.headers:
        return table
    headers = tuple(new if header == old else header for header in table.headers)
    return replace(table, frame=table.frame.rename(columns={old: new}), headers=headers)


def _by_value_column(around: Surroundings, labels: list[str], free: list[str]) -> Table | None:
    """One column has all values. Another names their quantities row by row, or else the title does."""
    table = around.table
    numeric = [header for header in free if not is_code(header) and row_labels.holds_numbers(table, header)]
    plain = [header for header in numeric if is_word(re.sub(r"[(\[].*", "", header), "value") or is_unit(header)]
    if len(valued := plain or numeric) != 1:
        return None
    rest = [header for header in free if header != valued[0]]
    unit_header = row_labels.unit_column(rest)
    units = row_labels.labels_of(table.frame[unit_header]) if unit_header else None
    in_header = found[1] if (found := re.search(r"[(\[](.*)[)\]]", valued[0])) else valued[0] * is_unit(valued[0])
    columns = {header: table.frame[header] for header in labels}
    if header := row_labels.quantity_column(table, [header for header in rest if header != unit_header]):
        names, layout = row_labels.labels_of(table.frame[header]), "a row for each quantity"
        around.notes.append(f'"{header}" was read as the quantity of each row, and "{valued[0]}" as its value.')
    elif not (plain or may_be_place(valued[0])):
        return None
    elif name := quantities.of_whole_table(around, in_header or table.units.get(valued[0], ""), by_file=bool(plain)):
        names, layout = pd.Series(name, index=table.frame.index).to_numpy(object), ""
    elif plain and not {"lon", "lat"} <= {meaning.role for each in labels if (meaning := meaning_of(each))}:
        raise quantities.unnamed(around, f'its values in "{valued[0]}"')
    else:
        return None
    columns[QUANTITY] = pd.Series(quantities.with_units(names, units), dtype=object)
    long = stacked(table, columns, [Block(valued[0])], once=False)
    long = quantities.described(around, long, [header for header in long.headers if header not in labels])
    return replace(long, layout=layout)


def _with_whole_dates(around: Surroundings, table: Table) -> Table:
    """Add the year, and the month, where the rows have only the rest of their dates."""
    roles = assign_roles(table.headers, table.units, around.overrides)
    if not roles.variables:
        return table
    headers = roles.headers
    if not {"month", "day", "doy"} & set(headers):
        first = (
            [headers["date"]] if "date" in headers else [table.headers[0]] * (table.headers[0] not in headers.values())
        )
        first = [header for header in first if header in table.frame and table.frame[header].dtype.kind != "M"]
        for role in ("month", "day") if len(table.frame) < 400 or "date" not in headers else ():
            if (header := row_labels.period_column(table, role, first)) and "date" not in around.overrides.columns:
                table, headers = _renamed(table, header, role), {role: role} | {"year": headers.get("year", "")}
                around.notes.append(f'"{header}" was read as the {role}.')
                break
    if not {"month", "day", "doy"} & set(headers) or any(
        _is_whole(table, headers.get(role)) for role in ("date", "month", "day")
    ):
        return table
    frame = table.frame.copy(deep=False)
    needs_month = (
        "day" in headers
        and not {"month", "doy"} & set(headers)
        and not (row_labels.numbers_of(table, headers["day"])[0] > 31).any()
    )
    for role in ["month"] * needs_month + ["year"] * (not headers.get("year")):
        if role not in frame and (number := around.period(role)) is not None:
            frame[role] = number
    return replace(table, frame=frame, headers=(*table.headers, *(name for name in frame if name not in table.headers)))


def _is_whole(table: Table, header: str | None) -> bool:
    """Whether the column has dates with their years."""
    if header not in table.frame:
        return False
    return bool(
        cells.matches(cells.distinct(table.frame[header].head(200))[1], r"\d{4}|\d[-/.]\w+[-/.]\d|\pL-\d\d$").any()
    )
