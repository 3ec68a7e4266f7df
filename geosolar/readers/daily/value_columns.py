"""A variable's column: its numbers, the agency's codes, and its unit."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from geosolar.arrays import BoolArray, FloatArray
from geosolar.errors import InputError, counted
from geosolar.readers.agencies import MONTHLY_EXTREMES
from geosolar.readers.agencies.description import header_key
from geosolar.readers.daily import agency_flags, value_codes
from geosolar.readers.daily.column_roles import ColumnMatch, ColumnRoles
from geosolar.readers.daily.date_columns import days_in_month
from geosolar.readers.daily.overrides import Overrides
from geosolar.readers.tables import cells
from geosolar.readers.tables.dates import Dates
from geosolar.readers.tables.headers import is_not_measured, unit_above, unit_in
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.titles import unit_said_of
from geosolar.readers.tables.words import unit_spelt
from geosolar.units import unit_named, unit_names
from geosolar.variables import ESSENTIAL, SUMS, VARIABLE_NAMED, Unit, Variable

_FEWEST_DAYS = 15
"""A month with fewer days of measurement has no value."""
_NINES = (99, 99.9, 99.99, 999, 999.9, 8888, 9999, 9999.9, 99999, 999999, 32744, 32766, 32767)
"""Possibly missing markers, which tell nothing of a unit. Screening judges them."""
_CLEAR_DAY = {"radiation": (14, 42), "sunshine": (7, 20)}
"""What the best days of a record reach in the tidy unit."""
_MOST_KWH = 10
"""Of a day, on a square metre."""
_HOTTEST_C = 52
"""What the hottest days of a record may reach."""
_HOURS_A_MONTH = (135, 420)
"""What the sunniest months reach. Less could be per cent or tenths of an hour a day, and more could be minutes."""


class UnreadableColumn(Exception):
    """The user must name the column or its unit. The text follows the column's name in a message."""


@dataclass
class ValueColumn:
    variable: str
    match: ColumnMatch
    values: FloatArray
    unit: Unit | None
    days: FloatArray | None = None
    """The days that each month's value rests on, where the agency counts them."""
    ranks: np.ndarray | None = None
    """Higher for a value that the agency has checked further."""
    is_tidy: bool = False
    """Whether geosolar made its table, in which a month's values are daily means."""
    doubt: str = ""
    """Why its unit must not be guessed."""


@contextmanager
def reporting_unreadable(table_name: str, header: str, essential: bool, notes: list[str]) -> Iterator[None]:
    """An `UnreadableColumn` in the block stops the work if the column is essential, and else becomes a note."""
    try:
        yield
    except UnreadableColumn as problem:
        if essential:
            raise InputError(f'{table_name}, column "{header}": {problem}') from None
        notes.append(f'"{header}" was not read: {problem}')


def read_value_columns(
    table: Table,
    roles: ColumnRoles,
    overrides: Overrides,
    notes: list[str],
    essential: Collection[str],
    monthly: bool = False,
) -> list[ValueColumn]:
    columns, codes = [], value_codes.codes_in((*table.preamble, *table.legend)) if roles.format is None else {}
    for variable in roles.variables:
        header = roles.headers[variable]
        is_extreme = header in MONTHLY_EXTREMES or (
            roles.format and header_key(header) in roles.format.monthly_extremes
        )
        if is_extreme and variable not in overrides.columns and (monthly or _has_only_months(roles)):
            notes.append(f'"{header}" is the extreme of the month, not the mean of the daily ones, and was not read.')
            continue
        if variable in ("radiation", "sunshine") and is_not_measured(header):
            notes.append(f'"{header}" was read as {variable}, as asked, but its name says that it is something else.')
        try:
            with reporting_unreadable(table.name, header, variable in essential, notes):
                column = _read_column(table, roles, variable, overrides, notes)
                if overrides.missing:
                    column.values = np.where(np.isin(column.values, overrides.missing), np.nan, column.values)
                column.values = value_codes.without_codes(column.values, codes, variable, header, notes)
                columns.append(_only_measured(table, column, notes) if variable == "radiation" else column)
        except InputError as error:
            if variable in essential:
                raise
            notes.append(f"the {variable} was not read, because of {str(error).removeprefix(f'{table.name}, ')}")
    doubt = next(filter(None, map(_other_system_of_units, columns)), "")
    for column in columns:
        column.doubt = doubt if column.variable in ("tmin", "tmax", "precipitation", "wind") else ""
        code = overrides.dry or column.match.spec.dry
        if column.variable == "precipitation" and (code or not _has_only_months(roles)):
            others = [~np.isnan(each.values) for each in columns if each is not column and code == "blank"]
            observed = np.any(others, axis=0) if others else np.ones(len(column.values), dtype=bool)
            if roles.format:
                observed &= ~agency_flags.flagged(table, column.match.spec, roles.format.suspect_flags)
            column.values = value_codes.with_dry_days(column.values, code, column.match.header, observed, notes)
    return columns


def _other_system_of_units(column: ValueColumn) -> str:
    """Beside °F stand inches and mph, and beside tenths of a degree other tenths."""
    if column.variable not in ("tmin", "tmax"):
        return ""
    if column.unit:
        return f'"{column.match.header}" is in °F' if column.unit.name == "F" else ""
    values = column.values[~np.isnan(column.values) & ~np.isin(column.values, _NINES)]
    is_hot = len(values) > 0 and np.quantile(values, 0.98) > _HOTTEST_C
    return f'"{column.match.header}" is too high for °C' if is_hot else ""


def require_no_doubt(column: ValueColumn) -> None:
    """Before a unit is guessed."""
    if column.doubt:
        raise UnreadableColumn(
            f"there is no unit, and {column.doubt}. "
            f"Add --unit {column.variable}=UNIT, with one of {', '.join(unit_names(column.variable))}."
        )


def _has_only_months(roles: ColumnRoles) -> bool:
    return "month" in roles.matches and not {"date", "day", "doy"} & set(roles.matches)


def _read_column(
    table: Table, roles: ColumnRoles, variable: str, overrides: Overrides, notes: list[str]
) -> ValueColumn:
    """The numbers as they stand in the table, without those that its format marks as missing or suspect."""
    match, spec = roles.matches[variable], roles.matches[variable].spec
    for rival in match.rivals:
        if not _is_same_in_other_unit(table, variable, match, rival):
            raise UnreadableColumn(
                f'"{rival}" could hold the {variable} as well. Choose with --column {variable}=HEADER.'
            )
    table = agency_flags.without_signs(table, match)
    values, unit = _numbers(table, match, variable, overrides.missing_words, notes)
    if table.kind == "workbook" and variable in ESSENTIAL and np.isnan(values).all():
        notes.append(f'"{match.header}" has no values. If it holds formulas, open the workbook and save it again.')
    prose = (*table.preamble, *table.legend)
    if unit is None and (unit := unit_above(variable, match.header, prose) or unit_said_of(variable, prose)):
        where = "beside" if table.legend else "above"
        notes.append(f'"{match.header}" was read as {unit.name}, as a line {where} the table says.')
    if spec.trace is not None:
        values = np.where(values == spec.trace, 0, values)
    if spec.void is not None:
        values = np.where(values == spec.void, np.nan, values)
    if roles.format:
        values = agency_flags.without_flagged(values, table, match, roles.format, notes)
    days = table.numbers(counts.header) if (counts := roles.matches.get(f"{variable}_days")) else None
    is_tidy = bool({"monthly", "extraterrestrial_mj"} & set(table.headers))
    ranks = agency_flags.check_ranks(table, spec, roles.format)
    return ValueColumn(variable, match, values, unit, days, ranks, is_tidy)


def _is_same_in_other_unit(table: Table, variable: str, match: ColumnMatch, rival: str) -> bool:
    """Whether the rival agrees with the column, but for rounding, and fills none of its gaps."""
    unit = unit_in(variable, rival, table.units.get(rival, ""))
    if unit is None or match.unit is None or unit.factor == match.unit.factor or rival not in table.frame:
        return False
    try:
        own, other = match.unit.apply(table.numbers(match.header)), unit.apply(table.numbers(rival))
    except InputError:
        return False
    known = ~np.isnan(other)
    return bool(known.any() and np.isclose(own[known], other[known], rtol=0.02, atol=0.3).all())


def _numbers(
    table: Table, match: ColumnMatch, variable: str, missing: Collection[str], notes: list[str]
) -> tuple[FloatArray, Unit | None]:
    try:
        return table.numbers(match.header), match.unit
    except InputError:
        codes, texts = cells.distinct(table.frame[match.header])
        unit = match.unit
        texts = value_codes.plain_cells(texts, variable, match.header, (*table.preamble, *table.legend), missing, notes)
        if variable == "sunshine" and cells.matches(texts, r"^\d+:\d\d").any():
            spelt = [_clock_hours(text) for text in texts.to_pylist()]
            texts, unit = cells.as_text(spelt), unit_named("sunshine", "hours")
        endings = {found[1] for text in texts.to_pylist() if (found := re.fullmatch(r"[-\d.,]*\d ?([^\d.,].*)", text))}
        beside = unit_spelt(variable, endings.pop()) if len(endings) == 1 else None
        if beside and (unit is None or unit.factor == beside.factor):
            texts, unit = pc.replace_substring_regex(texts, r"^([-\d.,]*\d) ?[^\d.,].*$", r"\1"), unit or beside
        values, bad = cells.parse_numbers(texts, table.decimal)
        if bad.any():
            word = texts[int(bad.argmax())].as_py()
            if not re.search(r"\d", word):
                mend = f'Correct it; if it stands for a missing value, add --unit "missing={word[:40]}"'
                raise table.cell_error(
                    match.header, bad[codes] & (codes == bad.argmax()), "is not a number", mend
                ) from None
            table.rows(bad[codes]).numbers(match.header)
            raise
        return cells.without_markers(values)[codes], unit


def _clock_hours(text: str) -> str:
    found = re.fullmatch(r"(\d+):([0-5]\d)(?::([0-5]\d))?", text)
    return f"{int(found[1]) + int(found[2]) / 60 + int(found[3] or 0) / 3600:.10f}" if found else text


def in_tidy_unit(column: ValueColumn, dates: Dates | None, notes: list[str]) -> ValueColumn:
    """With a day's values in the tidy unit; its `unit` is the one that they were read in."""
    monthly_dates = dates if dates and dates.monthly.any() else None
    if column.unit is None and dates and _could_be_kwh(column, dates):
        column = replace(column, doubt=f"its values stay under {_MOST_KWH} all year, as those in kWh/m2 do")
    unit = column.unit or _unit_from_values(column, monthly_dates is not None, notes)
    values = unit.apply(column.values)
    if unit.sexagesimal:
        packed = (values > 24).any() and not (values % 1 > 0).any()
        values = cells.from_sexagesimal(values / 100 if packed else values)
    column = replace(column, values=values, unit=unit)
    if monthly_dates:
        return replace(column, values=_daily_means(column, unit.per, monthly_dates, notes))
    if unit.per == "month":
        raise UnreadableColumn(
            f"the unit is {unit.name}, but the rows are not months. Add --unit date=monthly if they are."
        )
    return column


def _could_be_kwh(column: ValueColumn, dates: Dates) -> bool:
    """In MJ/m², every climate has brighter days in some season."""
    known = (column.values > 0) & ~np.isin(column.values, _NINES)
    if column.variable != "radiation" or not known.any() or np.quantile(column.values[known], 0.98) >= _MOST_KWH:
        return False
    return len(np.unique(dates.days[known].astype("datetime64[M]").view(np.int64) % 12)) >= 9


def _unit_from_values(column: ValueColumn, monthly: bool, notes: list[str]) -> Unit:
    """The only unit that the values allow, with a note that says so."""
    variable, values = column.variable, column.values[~np.isnan(column.values)]
    values = values[~np.isin(values, _NINES) & ((values >= 0) | (variable != "cloud"))]
    if not len(values):
        return unit_named(variable, VARIABLE_NAMED[variable].unit)
    flags = f"--unit {variable}=UNIT, with one of {', '.join(unit_names(variable))}"
    if column.match.remark:
        raise UnreadableColumn(f'"{column.match.remark}" is not a known unit of {variable}. Add {flags}.')
    low, high = values.min(), float(np.quantile(values, 0.98, method="higher"))
    name = _only_unit(VARIABLE_NAMED[variable], values, high, monthly)
    if variable == "sunshine" and re.search("(?i)relative|^. ?/ ?.0?$", column.match.header):
        name = "fraction" if high <= 1.05 else "percent"
    if name is None and variable == "cloud" and high <= 10:
        raise UnreadableColumn(
            f"the values run from {low:g} to {high:g}, which could be oktas or tenths. "
            "Add --unit cloud=oktas or --unit cloud=tenths."
        )
    if name is None:
        totals = ' For monthly totals, end the unit with "/month".' if monthly and variable in SUMS else ""
        sized = "" if monthly else _units_of_that_size(variable, high)
        raise UnreadableColumn(
            f"there is no unit, and the values run from {low:g} to {high:g}. {sized}Add {flags}.{totals}"
        )
    require_no_doubt(column)
    notes.append(f'"{column.match.header}" has no unit and was read as {name}; --unit {variable}=UNIT sets another.')
    return unit_named(variable, name)


def _units_of_that_size(variable: str, high: float) -> str:
    if variable not in _CLEAR_DAY:
        return ""
    least, most = _CLEAR_DAY[variable]
    units = {name: unit_named(variable, name) for name in VARIABLE_NAMED[variable].common_units}
    fitting = [name for name, unit in units.items() if not unit.relative and least <= unit.apply(high) <= most]
    fitting += ["percent"] * (variable == "sunshine" and 50 < high <= 100)
    fitting += ["W/m2-daylight"] * (variable == "radiation" and 250 <= high <= 900)
    return (
        f"By their size alone they could be {' or '.join(fitting)}; the data's source says which. " if fitting else ""
    )


def _only_unit(variable: Variable, values: FloatArray, high: float, monthly: bool) -> str | None:
    """As a rule the tidy unit, if the values are not too large for it."""
    match variable.name:
        case "sunshine" if high <= 1 and len(values) >= 10:
            return None
        case "sunshine" if monthly and _HOURS_A_MONTH[0] < high <= _HOURS_A_MONTH[1]:
            return "hours/month"
        case "cloud" if high <= 1:
            return "fraction" if (values % 1 > 0).any() else None
        case "cloud":
            return "percent" if 10 < high <= 105 else "tenths" if 9 < high <= 10 else None
        case "humidity" if high <= 1.05:
            return "fraction"
        case "precipitation":
            return "mm/month" if monthly else "mm"
        case "wind":
            return "m/s" if np.median(values) <= 10 else None
    return variable.unit if high <= variable.highest else None


def _daily_means(column: ValueColumn, per: str | None, dates: Dates, notes: list[str]) -> FloatArray:
    """For a table with months, whose values may be totals; `per` is the period of their unit."""
    values = column.values
    days = _days_measured(column, dates, notes)
    if column.variable not in SUMS or per == "day":
        return np.where(np.isnan(days), np.nan, values)
    if per is None:
        if not _are_totals(column, values[dates.monthly]):
            if column.variable == "precipitation" and not column.is_tidy and (values[dates.monthly] > 0).any():
                notes.append(
                    f'"{column.match.header}" was read as daily means, {np.nanmean(values) * 365:,.0f} mm a year. '
                    "If it holds monthly totals, add --unit precipitation=mm/month; mm/day confirms the means."
                )
            return values
        notes.append(
            f'"{column.match.header}" was read as monthly totals and divided by the days of the month. '
            f"If it holds daily means, add --unit {column.variable}=UNIT/day."
        )
    return np.where(dates.monthly, values / days, values)


def _days_measured(column: ValueColumn, dates: Dates, notes: list[str]) -> FloatArray:
    """For each month; NaN where they are too few to stand for it."""
    whole = days_in_month(dates.days)
    if column.days is None:
        return whole
    short = (column.days < whole) & ~np.isnan(column.values)
    few = short & (column.days < _FEWEST_DAYS)
    lacks = f'"{column.match.header}" lacks days in'
    if count := int((short & ~few).sum()):
        notes.append(f"{lacks} {counted(count, 'month')}, where the mean of the days measured was taken.")
    if count := int(few.sum()):
        notes.append(f"{lacks} {counted(count, 'month')} left blank, with fewer than {_FEWEST_DAYS} days measured.")
    return np.where(few, np.nan, np.where(short, column.days, whole))


def _are_totals(column: ValueColumn, values: FloatArray) -> bool:
    values = values[~np.isnan(values)]
    if not len(values):
        return False
    variable = VARIABLE_NAMED[column.variable]
    if variable.essential or variable.name == "satellite":
        return bool(np.quantile(values, 0.75) > variable.highest)
    # geosolar's own column holds a day's mean, which for rain stays under 15 mm outside the wettest monsoons.
    most = 15 if variable.name == "precipitation" else variable.highest
    return column.match.header.lower() != variable.column or values.mean() > most


def _only_measured(table: Table, column: ValueColumn, notes: list[str]) -> ValueColumn:
    """geosolar's own estimates must not come back as measurements."""
    source = next((header for header in table.frame if header.lower() == "source"), None)
    if source is None:
        return column
    codes, texts = cells.distinct(table.frame[source])
    measured: BoolArray = cells.matches(texts, "^measured$")
    own = {"extraterrestrial_mj", "extraterre", "radiation_low_mj", "radiation_kwh", "clearness_index"}
    if not (own & set(table.headers) or cells.matches(texts, "^(measured|angstrom.*)$").any()):
        return column
    estimated = ~measured[codes] & ~np.isnan(column.values)
    if estimated.any():
        days = counted(int(estimated.sum()), "row")
        notes.append(f'the radiation of {days} whose "source" is not "measured" is an estimate and was not read.')
    return replace(column, values=np.where(estimated, np.nan, column.values))
