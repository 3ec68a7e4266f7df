"""A table with a column for each month, day, hour, year or date."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.errors import InputError, counted, listing
from geosolar.readers.daily.column_roles import assign_roles
from geosolar.readers.daily.date_columns import common_era
from geosolar.readers.daily.layouts import partial_dates, quantities, refusals, row_labels, wide_rows
from geosolar.readers.daily.layouts.label_columns import label_columns
from geosolar.readers.daily.layouts.stacking import QUANTITY, Block, stacked
from geosolar.readers.daily.layouts.surroundings import Surroundings
from geosolar.readers.daily.layouts.wide_rows import Labels
from geosolar.readers.tables import titles
from geosolar.readers.tables.dates import calendar_days, full_years, read_dates
from geosolar.readers.tables.files import Unusable
from geosolar.readers.tables.period_headers import (
    Run,
    is_year,
    passes_new_year,
    period_runs,
    without_eras,
    without_repeat_marks,
)
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.words import is_unit, is_word

_RULED_OUT_BY = {
    "month": {"month", "date", "doy"},
    "day": {"day", "doy"},
    "year": {"year", "date"},
    "date": {"date"},
    "hour": {"hour"},
}
"""Numbers are no months if the rows have months already."""


def by_periods(around: Surroundings, runs: Sequence[Run]) -> Table | None:
    """None if the rows are dated so that the columns must be something else, or if it may be a station list."""
    table, axis = around.table, runs[0].role
    valued = [table.headers[place] for run in runs for place in run.periods]
    around.table = table = wide_rows.with_parts_joined(table, valued)
    runs = period_runs(without_repeat_marks(table.headers))
    if axis == "year" and table.headers[0] not in valued:
        around.table = table = partial_dates.with_days_split(table, table.headers[0], any_year=True)
        runs = period_runs(without_repeat_marks(table.headers))
    headers = label_columns(around, axis, valued)
    if _RULED_OUT_BY[axis] & set(headers) or (
        axis == "day" and "date" in headers and _has_several_dates_a_month(table, headers["date"])
    ):
        return None
    if axis == "year" and not {"month", "doy"} & set(headers):
        if {"lon", "lat"} <= set(headers):
            return None
        raise Unusable(f"{table.name} has a column for each year, and no months. Records are daily or monthly.")
    if axis == "hour" and not {"date", "day", "doy"} & set(headers):
        raise Unusable(f"{table.name} has a column for each hour, and no days. Give days or months.")
    unread = [header for header in table.headers if header not in valued and header not in headers.values()]
    blocks = _blocks(around, runs)
    table, labels = _labelled_rows(around, axis, valued, headers, blocks[0])
    if QUANTITY not in labels and QUANTITY not in blocks[0].labels:
        stem = next((run.stem for run in runs if run.stem), "") or table.units.get(valued[0], "")
        if (named := quantities.of_whole_table(around, stem)) is None:
            if {"lon", "lat"} <= set(headers):
                return None
            raise quantities.unnamed(around, f"a column for each {axis}")
        labels[QUANTITY] = np.full(len(table.frame), named, dtype=object)
    if axis == "year" and "month" in labels:
        refusals.refuse_split_year(table, [int(text) for text in labels["month"] if text.isdecimal()])
    long = _stacked(around, table, headers, labels, blocks)
    beside = f" {listing(unread, 6)} beside them {'was' if len(unread) == 1 else 'were'} not read." if unread else ""
    around.notes.insert(0, f'the columns from "{valued[0]}" to "{valued[-1]}" were read as {axis}s.{beside}')
    return replace(long, layout=f"a column for each {axis}")


def _labelled_rows(
    around: Surroundings, axis: str, valued: Sequence[str], headers: dict[str, str], block: Block
) -> tuple[Table, Labels]:
    """The rows of records, and what each is about, by its own cells or by the heading above it."""
    table = around.table
    labels = {role: row_labels.labels_of(table.frame[header]) for role, header in headers.items()}
    texts, is_data = wide_rows.headings(table, valued)
    needed = {"year", "station", QUANTITY, *["month"] * (axis == "day" or "day" in labels)}
    lacking = needed - {*labels, axis, *block.labels, *["station"] * ("name" in labels)}
    wide_rows.under_headings(
        around, texts, is_data, labels, lacking - {"year", "month"} if "date" in {axis, *labels} else lacking
    )
    if not is_data.any():
        raise Unusable(f"{table.name} has a header but no values. Export it again.")
    table, labels = table.rows(is_data), {role: column[is_data] for role, column in labels.items()}
    table = replace(table, legend=(*table.legend, *filter(None, texts)))
    wide_rows.filled_down(labels, headers, around.notes)
    if "year" in labels and not all(map(str.isascii, labels["year"])):
        labels["year"] = np.array(without_eras(list(labels["year"])), dtype=object)
    if axis == "day":
        _months_of_dates(around, table, headers, labels)
    table, labels = wide_rows.without_sums(table, labels, around.notes)
    if "station" in labels and all(is_word(text, "filler") for text in set(labels["station"])):  # "Observed"
        del labels["station"]
    return table, labels


def _has_several_dates_a_month(table: Table, header: str) -> bool:
    """Then the numbers in the header are those of stations."""
    dates = [text for text in set(row_labels.labels_of(table.frame[header])) if text]
    days = {int(each) for date in dates for each in re.findall(r"\d+", date)[:3] if len(each) == 2}
    return len(days & set(range(13, 28))) > 10


def _months_of_dates(around: Surroundings, table: Table, headers: dict[str, str], labels: Labels) -> None:
    """Beside columns of days, "2020-01" or the first of the month stands for a year and a month."""
    is_dated = (
        "month" in labels
        and "year" not in labels
        and any(len(text) > 5 and text[-1].isdigit() for text in labels["month"])
    )
    if role := "date" if "date" in labels else "month" if is_dated else None:
        style = around.overrides.date or (
            "dmy" if all(text.startswith(("01", "1/", "1.")) for text in labels[role]) else None
        )
        days = pd.DatetimeIndex(read_dates(table, headers.pop(role), style).days)
        del labels[role]
        for part, numbers in (("year", days.year), ("month", days.month)):
            labels[part] = np.array(["" if np.isnan(each) else str(int(each)) for each in numbers], dtype=object)


def _blocks(around: Surroundings, runs: Sequence[Run]) -> list[Block]:
    """What stands over a column, or begins its header, is its year, its quantity or its station."""
    table = around.table
    columns = [
        (table.headers[place], period, table.groups.get(table.headers[place], "") or run.stem)
        for run in runs
        for place, period in run.periods.items()
    ]
    tops = {top for _, _, top in columns}
    if all(map(is_year, tops)):
        role = "year"
    elif any(map(titles.quantities_in, tops)):
        role = QUANTITY
    elif len(runs) == 1 and all(not top or is_unit(top) for top in tops):
        role = ""
    elif all(tops) and len(tops) == len(runs) and not any(map(is_unit, tops)):
        role = "station"
    else:
        raise InputError(
            f"{table.name} has several sets of columns for the {runs[0].role}s, and does not say what each holds. "
            "Write the quantity, the year or the station over each set."
        )
    return [Block(header, {runs[0].role: period} | ({role: top} if role else {})) for header, period, top in columns]


def _stacked(around: Surroundings, table: Table, headers: dict[str, str], labels: Labels, blocks: list[Block]) -> Table:
    units = labels.pop("unit", None)
    if QUANTITY in labels:
        labels[QUANTITY] = quantities.with_units(labels[QUANTITY], units)
    names = {role: role if role == QUANTITY else headers.get(role, role) for role in labels}
    # A header that was told by its cells gives way to the role's own name.
    roles = assign_roles(list(names.values()), {}, around.overrides).headers
    names = {role: name if roles.get(role) == name else role for role, name in names.items()}
    columns = {names[role]: pd.Series(column, dtype=object) for role, column in labels.items()}
    long = stacked(table, columns, blocks, once="hour" not in labels)
    names |= {role: role for role in blocks[0].labels}
    if "year" in labels and "month" in blocks[0].labels:
        _with_split_years(long, names["year"], [int(block.labels["month"]) for block in blocks])
    if ("day" in names and "month" in names) or ("doy" in names and "year" in names):
        long = _without_impossible_days(around, long, names)
    long = quantities.in_first_units(long, around.notes)
    return quantities.described(around, long, [header for header in long.headers if header not in names.values()])


def _with_split_years(long: Table, header: str, months: list[int]) -> None:
    """A water year, or a growing season, runs on into the next year of the calendar."""
    years = row_labels.labels_of(long.frame[header])
    starts = {text: wide_rows.split_year(text) for text in set(years)}
    wraps = passes_new_year(months)
    if wraps and not all(starts.values()):
        raise InputError(
            f"{long.name}: the months run on from December to January, so a row's year may be that of its first month "
            "or of its last. Write both, as in 2019/20."
        )
    if wraps:
        is_next = long.frame["month"].astype(int).to_numpy() < months[0]
        long.frame[header] = np.array([starts[text] for text in years]) + is_next


def _without_impossible_days(around: Surroundings, long: Table, names: dict[str, str]) -> Table:
    """Every month has 31 cells, and those past its end are blank or hold a filler."""
    day = row_labels.numbers_of(long, names.get("day") or names["doy"])[0]
    if "year" in names:
        year = common_era(full_years(row_labels.numbers_of(long, names["year"])[0]))
    else:
        long.frame["year"] = year = np.full(len(day), around.period("year") or np.nan)
        if np.isnan(year).all():
            del long.frame["year"]
            year = np.full(len(day), 2000)
        long = replace(long, headers=tuple(long.frame))
    if "day" in names and "month" in names:
        month = row_labels.numbers_of(long, names["month"])[0]
        past_end = np.isnat(calendar_days(year, month, day)) & ~np.isnat(calendar_days(year, month, 1)) & (day <= 31)
    else:
        past_end = (day == 366) & np.isnat(calendar_days(year, 2, 29))
    values = [
        row_labels.numbers_of(long, header)[0] for header in long.frame if header not in (*names.values(), "year")
    ]
    if count := int((np.nan_to_num(values) != 0)[:, past_end].sum()):
        row = int((past_end & (np.nan_to_num(values) != 0).any(axis=0)).argmax())
        first = long.place(row).removeprefix(f"{long.name}, ")
        around.notes.append(
            f"{counted(count, 'value')} on days that the month does not have, from {first} on, could not be read."
        )
    return long.rows(~past_end)
