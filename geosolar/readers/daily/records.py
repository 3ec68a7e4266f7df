"""Files, folders and frames into one tidy frame of records."""

import itertools
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from geosolar.errors import InputError, listing, warn
from geosolar.readers.daily import modelled
from geosolar.readers.daily.conversion import RESERVE, apply_unit_overrides, convert_table, multiply_by_day_length
from geosolar.readers.daily.inventory import LIST_NAME, FileEntry, Inventory, as_list
from geosolar.readers.daily.joining import Bounds, join
from geosolar.readers.daily.overrides import Overrides
from geosolar.readers.daily.record_tables import RecordTable
from geosolar.readers.daily.station_lists import Place, StationList
from geosolar.readers.daily.station_matching import locate, name_by_files, unify_spellings
from geosolar.readers.daily.subdaily.whole_days import make_days, prefer_daily_values
from geosolar.readers.daily.unread_columns import unread_notes
from geosolar.runtime.outputs import PathLike
from geosolar.variables import COLUMNS

TableLike: TypeAlias = PathLike | pd.DataFrame


@dataclass(frozen=True)
class Reading:
    """The records, and how they were understood."""

    records: pd.DataFrame
    entries: list[FileEntry]
    tables: list[RecordTable]


def read(
    records: TableLike | Iterable[TableLike],
    stations: TableLike | None,
    overrides: Overrides,
    bounds: Bounds,
    keep_other_columns: bool,
) -> Reading:
    """Sorted by station and date, from the first to the last day of `bounds`. No value is screened."""
    inputs = as_list(records)
    inventory = Inventory(overrides, keep_other_columns)
    given = given_lists(inventory, stations)
    inventory.add(inputs)
    _require_records(inventory)
    _look_beside(inventory, [Path(item) for item in inputs if isinstance(item, str | os.PathLike)])
    lists = given + sorted(inventory.lists[len(given) :], key=_precedence)
    name_by_files(inventory.tables, lists)
    unify_spellings(inventory.tables)
    apply_unit_overrides(inventory.tables, overrides)
    tables = inventory.tables
    for table in (table for table in tables if table.times is None):
        convert_table(table, overrides)
    places = locate(tables, lists)
    inventory.tables = make_days(tables, places, overrides)
    for table in inventory.tables:
        multiply_by_day_length(table, places)
    modelled.attach_as_satellite(inventory.tables, places)
    prefer_daily_values(inventory.tables)
    for table in tables:
        inventory.note(table.name, dict.fromkeys(table.notes))
    _note_unread(inventory, places)
    inventory.warn_of_notes()
    products = inventory.modelled | modelled.modelled_files(inventory.tables)
    frame = join(inventory.tables, places, bounds)
    if products and frame[COLUMNS["radiation"]].notna().any():
        modelled.warn_of_modelled(products)
        frame.attrs["modelled"] = products
    frame.attrs["files"] = list(inventory.files)
    frame.attrs["originals"] = inventory.originals
    frame.attrs["units"] = units_read(pair for table in inventory.tables for pair in table.units)
    return Reading(frame, inventory.entries, tables)


def given_lists(inventory: Inventory, stations: TableLike | None) -> list[StationList]:
    """The lists of `--stations`, which serve every agency's records."""
    if stations is None:
        return []
    inventory.add(stations, lists_only=True)
    if not inventory.lists:
        raise inventory.refusals[0] if inventory.refusals else InputError(f"{stations} holds no station list.")
    inventory.refusals.clear()
    return [replace(each, agency=None, given=True) for each in inventory.lists]


def _precedence(each: StationList) -> tuple[bool, bool, bool]:
    """One station's history is more exact than a list of all, and a list is safer than a table of points.

    An earlier result goes last, or it would bring back a position that has since been mended.
    """
    several = len({place.station for place in each.places}) > 1
    return each.derived, several, not LIST_NAME.search(Path(each.name).name)


def _require_records(inventory: Inventory) -> None:
    if inventory.headers:
        inventory.overrides.check_found(inventory.headers, listing([entry.name for entry in inventory.entries], 3))
    if inventory.tables:
        return
    if inventory.refusals:
        raise InputError(" ".join(["No records were found.", *map(str, inventory.refusals[:3])]))
    if not inventory.entries:
        raise InputError("No records were given. Name a file or a folder.")
    last = inventory.entries[-1]
    raise InputError(
        f"{last.name} has stations, but no records: rows with a date and radiation, sunshine or cloud. {last.remark} "
        "Give the records too, or name their columns, as in --column date=HEADER --column radiation=HEADER."
    )


def _look_beside(inventory: Inventory, paths: list[Path]) -> None:
    """Only for records that have no position at all, since nobody named these lists."""
    placed = all(any(place.is_known for place in table.places) for table in inventory.tables)
    if not (placed or inventory.lists):
        inventory.add_lists_beside(path for path in paths if not path.is_dir() and path.parent.is_dir())
        if unasked := [each.name for each in inventory.lists if each.agency is None]:
            warn(f"The records have no positions, so these were looked up in {listing(unasked, 3)}.")


def _note_unread(inventory: Inventory, places: Mapping[str, Place]) -> None:
    """Name the columns that could hold a variable that no table gives for their stations and period."""
    if not any(table.sample.numbers or table.sample.other_humidity for table in inventory.tables):
        return
    days = [(table.dates.days.min(), table.dates.days.max()) for table in inventory.tables]
    sources: dict[tuple[str, str], list[int]] = {}
    for number, table in enumerate(inventory.tables):
        filled = [name.removesuffix(RESERVE) for name, column in table.tidy.items() if not np.isnan(column).all()]
        for key in itertools.product(filled, table.stations):
            sources.setdefault(key, []).append(number)

    def is_elsewhere(column: str, station: str, own: int) -> bool:
        others = (days[number] for number in sources.get((column, station), []) if number != own)
        return any(first <= days[own][1] and days[own][0] <= last for first, last in others)

    for number, table in enumerate(inventory.tables):
        lacking = [
            variable
            for variable, column in COLUMNS.items()
            if not all(is_elsewhere(column, station, number) for station in table.stations)
        ]
        wanted = [variable for variable in lacking if not inventory.overrides.is_off(variable)]
        rows = table.sample.rows
        lat = np.array([places[station].lat for station in table.stations])[table.codes[rows]]
        read = {name.removesuffix(RESERVE): column[rows] for name, column in table.tidy.items()}
        inventory.note(table.name, unread_notes(table.sample, read, lat, table.dates, wanted))


def units_read(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The unit that each variable was read in, or "" for several: screening works out the mend from it."""
    units: dict[str, str] = {}
    for variable, unit in pairs:
        units[variable] = unit if units.get(variable, unit) == unit else ""
    return units
