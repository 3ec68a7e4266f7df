"""A table with a row for each date, and a column or a group of columns for each station."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geosolar.errors import listing
from geosolar.readers.daily.column_roles import assign_roles
from geosolar.readers.daily.layouts import quantities, row_labels
from geosolar.readers.daily.layouts.stacking import QUANTITY, Block, stacked
from geosolar.readers.daily.layouts.surroundings import Surroundings
from geosolar.readers.tables.headers import is_unrelated, meaning_of
from geosolar.readers.tables.period_headers import without_repeat_marks
from geosolar.readers.tables.stacked_headers import may_be_place
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.words import has_word, is_unit, is_word
from geosolar.variables import COLUMNS

_Details = dict[str, dict[str, str]]
"""By the label of a row, its cell under each header."""
_DETAILS = ("lon", "lat", "elevation", "name")
_DETAIL_ROWS = 6
_MOST_UNLIKE = 4
"""The factor by which one quantity's high values may differ between the stations of a table."""


def by_groups(around: Surroundings, dating: Sequence[str]) -> Table:
    """The stations stand in a row of their own, over the quantities."""
    table = around.table
    names = dict(zip(table.headers, without_repeat_marks(table.headers), strict=True))
    pairs = {header: (table.groups[header], names[header]) for header in table.frame if header in table.groups}
    firsts = {pair: header for header, pair in reversed(pairs.items())}
    units = {names[header]: unit for header, unit in table.units.items()}
    return replace(
        _stacked(around, dating, {header: pair for header, pair in pairs.items() if firsts[pair] == header}),
        units=units,
    )


def by_paired_headers(around: Surroundings, dating: Sequence[str], free: Sequence[str]) -> Table | None:
    """Headers such as "Basel_sunshine" and "Sunshine (h) Bern". None if too few are like that."""
    pairs = {header: pair for header in free if (pair := _station_and_quantity(header, around.table.units))}
    stations, names = ({pair[part] for pair in pairs.values()} for part in (0, 1))
    shared = [name for name in names if sum(pair[1] == name for pair in pairs.values()) > 1]
    if not shared or (len(stations) < 3 and len(shared) < 2 and not all(map(_has_unit, names))):
        return None
    stations = {station for station, name in pairs.values() if name in shared}
    pairs = {header: pair for header, pair in pairs.items() if pair[0] in stations}
    units = {pair[1]: unit for header, pair in pairs.items() if (unit := around.table.units.get(header))}
    return replace(_stacked(around, dating, pairs), units=units)


def _has_unit(name: str) -> bool:
    return bool((meaning := meaning_of(name)) and meaning.unit)


def _station_and_quantity(header: str, units: dict[str, str]) -> tuple[str, str] | None:
    options = []
    for gap in re.finditer(r"[\s_:,/.-]+", header[:100]):
        left, right = header[: gap.start()], header[gap.end() :]
        for station, name in ((left, right), (right, left)):
            meaning = meaning_of(name, units.get(header, ""))
            if meaning and meaning.role in COLUMNS and not meaning.remark:
                options.append((station, name))
    station, name = max(options, key=lambda option: len(option[1]), default=("", ""))
    is_sensor = re.fullmatch(r"\d{1,2}|.*(?i:sensor|model|estim|predict|forecast|lag|prev).*", station)
    return (station, name) if may_be_place(station) and not is_sensor else None


def by_stations(around: Surroundings, dating: Sequence[str], free: Sequence[str]) -> Table | None:
    """All values are of one quantity, and the headers name the stations. None if they do not look like that."""
    table, details = _without_details(around.table, dating, free)
    numeric = [header for header in free if row_labels.holds_numbers(table, header)]
    numeric = [header for header in numeric if not is_word(header, "summary") and not header.startswith("column ")]
    parts = {header: re.fullmatch(r"(.*?) ?(?:[(\[]([^()]*)[)\]])?", header) for header in numeric}
    stated = {
        found[2] if found and is_unit(found[2] or "") else table.units.get(header, "")
        for header, found in parts.items()
    }
    names = {header: found[1] if found and is_unit(found[2] or "") else header for header, found in parts.items()}
    places = [header for header, name in names.items() if may_be_place(name)]
    if len(places) < max(2, 0.8 * len(numeric)) or len(stated) > 1:
        return None
    is_asked = quantities.VALUES in map(str.lower, around.overrides.columns.values())
    high = [np.nanquantile(np.abs(row_labels.numbers_of(table, header)[0]), 0.95) for header in places]
    low, most = np.quantile(high, [0.1, 0.9], method="nearest")
    if (most > _MOST_UNLIKE * low and not is_asked) or (
        named := quantities.of_whole_table(around, stated.pop())
    ) is None:
        return None
    # Of many places, one may be called like some weather, as Snowdon is.
    kept = [header for header in numeric if header in places or not has_word(header, "temperature")]
    around.table = table
    if details:
        around.notes.append(f"each station's {listing(details)} was taken from the rows above its values.")
    return _stacked(around, dating, {header: (names[header], named) for header in kept}, details)


def _without_details(table: Table, dating: Sequence[str], free: Sequence[str]) -> tuple[Table, _Details]:
    """Rows such as "Latitude, 12.05, 9.87" may stand right above or below the stations' names."""
    count = min(len(table.frame), _DETAIL_ROWS)
    below = np.column_stack([row_labels.labels_of(table.frame[header].head(count)) for header in table.frame])
    separator = next((mark for mark in "\t;|," if mark in "".join(table.preamble[-1:])), ",")
    above = [[cell.strip('" ') for cell in line.split(separator)] for line in table.preamble[-_DETAIL_ROWS:]]
    details: _Details = {}
    kept = np.ones(len(table.frame), dtype=bool)
    for row, cells in enumerate([*above, *below.tolist()], -len(above)):
        by_header = dict(zip(table.headers if row < 0 else table.frame, cells, strict=False))
        label = " ".join(by_header.get(header, "") for header in dating).strip()
        meaning = meaning_of(label)
        if meaning and meaning.role in _DETAILS and (row >= 0 or len(cells) == len(table.headers)):
            details[label] = {header: by_header[header] for header in free}
            kept[max(row, 0)] &= row < 0
    return (table if kept.all() else table.rows(kept)), details


def _stacked(
    around: Surroundings, dating: Sequence[str], pairs: dict[str, tuple[str, str]], details: _Details | None = None
) -> Table:
    table = around.table
    about = {header: {label: cells[header] for label, cells in (details or {}).items()} for header in pairs}
    is_dated = bool({"year", "date"} & set(assign_roles(dating, {}, around.overrides).matches))
    are_years = all(re.fullmatch(r"(18|19|20)\d\d", label) for label, _ in pairs.values())
    role = "year" if are_years and not is_dated else "station"
    blocks = [Block(header, about[header] | {role: label, QUANTITY: name}) for header, (label, name) in pairs.items()]
    others = [header for header in table.frame if header not in (*pairs, *dating) and header not in table.groups]
    if unread := [header for header in others if not is_unrelated(header) and row_labels.holds_numbers(table, header)]:
        around.notes.append(f"not read, as they name no station with a known quantity: {listing(unread, 6)}.")
    stations = list(dict.fromkeys(station for station, _ in pairs.values()))
    if len(stations) > 1:
        around.notes.insert(0, f"the columns were read as those of {len(stations)} {role}s: {listing(stations, 4)}.")
    long = stacked(table, {header: table.frame[header] for header in dating}, blocks, once=False)
    return replace(long, layout=f"columns for each {role}" if len(stations) > 1 else "")
