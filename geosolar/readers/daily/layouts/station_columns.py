"""A table with a row for each date, and a column or a group of columns for each station."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geosolar.errors import listing
from geosolar.readers.daily.layouts import quantities, row_labels
from geosolar.readers.daily.layouts.stacking import QUANTITY, Block, stacked
from geosolar.readers.daily.layouts.surroundings import Surroundings
from geosolar.readers.tables.headers import meaning_of
from geosolar.readers.tables.period_headers import without_repeat_marks
from geosolar.readers.tables.stacked_headers import may_be_place
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.words import has_word, is_unit, is_word
from geosolar.variables import COLUMNS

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
    pairs = {header: pair for header, pair in pairs.items() if pair[1] in shared}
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
    table = around.table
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
    return _stacked(around, dating, {header: (names[header], named) for header in kept})


def _stacked(around: Surroundings, dating: Sequence[str], pairs: dict[str, tuple[str, str]]) -> Table:
    table = around.table
    blocks = [Block(header, {"station": station, QUANTITY: name}) for header, (station, name) in pairs.items()]
    stations = list(dict.fromkeys(station for station, _ in pairs.values()))
    if len(stations) > 1:
        around.notes.insert(0, f"the columns were read as those of {len(stations)} stations: {listing(stations, 4)}.")
    long = stacked(table, {header: table.frame[header] for header in dating}, blocks, once=False)
    return replace(long, layout="columns for each station" if len(stations) > 1 else "")
