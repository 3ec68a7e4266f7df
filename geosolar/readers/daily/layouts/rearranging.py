"""Which layout a table has, and the table in the usual one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from geosolar.readers.daily.column_roles import ColumnRoles, assign_roles
from geosolar.readers.daily.layouts import namesakes, partial_dates, refusals, row_labels, station_columns
from geosolar.readers.daily.layouts.period_columns import by_periods
from geosolar.readers.daily.layouts.surroundings import Surroundings
from geosolar.readers.daily.layouts.value_column import by_value_column
from geosolar.readers.daily.overrides import Overrides
from geosolar.readers.daily.row_dates import DATING
from geosolar.readers.daily.subdaily.row_times import time_candidates
from geosolar.readers.tables.headers import meaning_of
from geosolar.readers.tables.period_headers import period_runs, without_repeat_marks
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.titles import plain_line
from geosolar.readers.tables.words import has_word
from geosolar.variables import COLUMNS


@dataclass(frozen=True)
class Rearranged:
    table: Table
    stem: str
    """What is left of the file's name to name a station by."""
    station: str | None = None
    """As the title names it."""


def may_need_all_columns(headers: Sequence[str], roles: ColumnRoles) -> bool:
    """From the headers alone, before the table is read."""
    names, dating = without_repeat_marks(headers), {"date", "year"} & set(roles.matches)
    repeats = any(names.count(roles.headers[variable]) > 1 for variable in (*roles.variables, *dating))
    return repeats or (not roles.format and (not roles.variables or bool(period_runs(names))))


def rearranged(table: Table, filename: str, overrides: Overrides) -> Rearranged:
    """The table itself, if it has a column for each variable and all of its dates."""
    around = Surroundings(table, filename, overrides)
    roles = assign_roles(table.headers, table.units, overrides)
    if table.frame.empty or (roles.format and not table.groups):
        return Rearranged(table, around.stem)
    if not roles.format:
        around.table = table = _with_legend(table, roles, around.notes)
        around.table = table = namesakes.with_namesakes_apart(table, roles, around.notes)
    refusals.refuse_split_header(table, roles)
    refusals.refuse_parts_of_months(table, roles)
    runs = period_runs(without_repeat_marks(table.headers))
    valued = [table.headers[place] for run in runs for place in run.periods]
    valued += [header for each in roles.variables for header in (roles.headers[each], *roles.matches[each].rivals)]
    refusals.refuse_tables_side_by_side(table, roles, valued)
    table = (by_periods(around, runs) if runs else None) or _by_rows(around) or table
    table = partial_dates.with_whole_dates(around, table)
    if not DATING & set(roles.matches):
        refusals.refuse_years(table, assign_roles(table.headers, table.units, overrides))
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
    if not DATING & set(roles.matches):
        around.table = table = partial_dates.with_dating_named(around, table)
        roles = assign_roles(table.headers, table.units, around.overrides)
        if not DATING & set(roles.matches):
            return None
    labels = {role: header for role, header in roles.headers.items() if role not in COLUMNS}
    free = [each for each in table.frame if each not in labels.values() and table.frame[each].dtype.name != "geometry"]
    clocks = [
        header
        for header in time_candidates(free, roles)
        if not has_word(header, "temperature")
        and (not row_labels.holds_numbers(table, header) or header.lower().startswith("min"))
    ]
    free = [header for header in free if header not in clocks]
    dating = [header for role, header in labels.items() if role in (*DATING, "year", "hour")] + clocks
    if table.groups:
        return station_columns.by_groups(around, dating)
    if found := by_value_column(around, [*labels.values(), *clocks], free):
        return found
    if {"station", "name"} & set(labels):
        return None
    return station_columns.by_paired_headers(around, dating, free) or station_columns.by_stations(around, dating, free)
