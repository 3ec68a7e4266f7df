"""A header of several rows: a name in two languages, a quantity over its parts, or a station over its quantities."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from geosolar.readers.tables.headers import meaning_of, narrows
from geosolar.readers.tables.period_headers import is_year, period_runs
from geosolar.readers.tables.titles import quantities_in
from geosolar.readers.tables.words import has_word, is_unit, is_word
from geosolar.variables import COLUMNS


@dataclass(frozen=True)
class Names:
    """Column by column."""

    names: list[str]
    units: list[str]
    groups: list[str]
    """What stands over several columns and is no part of their names: a station, or a year or quantity over months."""

    @property
    def worth(self) -> tuple[int, int]:
        """How many roles are known, and how many variables have a unit."""
        columns = zip(self.names, self.units, self.groups, strict=True)
        meanings = [found for name, unit, group in columns if (found := meaning_of(name, unit) or meaning_of(group))]
        with_unit = {meaning.role for meaning in meanings if meaning.unit and meaning.role in COLUMNS}
        return len({meaning.role for meaning in meanings}), len(with_unit)

    @property
    def repeats(self) -> int:
        named = [pair for pair in zip(self.names, self.groups, strict=True) if pair[0]]
        return len(named) - len(set(named))


def stacked_names(rows: Sequence[Sequence[str]]) -> Names:
    """From the header's rows, the top one first."""
    width = max(map(len, rows))
    cells = [[*row, *[""] * (width - len(row))] for row in rows]
    cells = cells[:1] + [row for row in cells[1:] if any(row)] if any(cells[-1]) else cells
    units = [""] * width
    # "Dec" also spells decimal degrees.
    if any(is_unit(cell) and not _is_extreme(cell) for cell in cells[-1]) and not period_runs(cells[-1]):
        is_part = [_is_extreme(cell) or is_word(cell, "mean") or _is_name(cell) for cell in cells[-1]]
        units = ["" if part else cell for cell, part in zip(cells[-1], is_part, strict=True)]
        cells[-1] = [cell if part else "" for cell, part in zip(cells[-1], is_part, strict=True)]
    spread = _spread(cells)
    if period_runs(cells[-1]):
        return _of_periods([own or above for above, own in zip(*cells[-2:], strict=True)], spread[-2], units)
    if any(run.role == "date" for run in period_runs(spread[-2])) and any(map(quantities_in, cells[-1])):
        return _of_periods([own or below for own, below in zip(*spread[-2:], strict=True)], cells[-1], units)
    below = _joined(spread[1:], units)
    if _are_stations(cells[0], spread[0], below, units):
        is_own = [(meaning := meaning_of(name)) is None or meaning.role in COLUMNS for name in below]
        groups = [label if own and name else "" for label, own, name in zip(spread[0], is_own, below, strict=True)]
        return Names([name or label for name, label in zip(below, cells[0], strict=True)], units, groups)
    return Names(_joined(spread, units), units, [""] * width)


def _of_periods(names: list[str], labels: list[str], units: list[str]) -> Names:
    """Over a single run may stand words that tell nothing new, such as "Month" or the seasons."""
    runs = period_runs(names)
    dated = {place for run in runs for place in run.periods}
    are_years = all(is_year(labels[place]) for place in dated)
    is_telling = len(runs) > 1 or are_years or all(quantities_in(labels[place]) for place in dated)
    return Names(names, units, [label if place in dated and is_telling else "" for place, label in enumerate(labels)])


def _is_extreme(cell: str) -> bool:
    return has_word(cell, "lowest") or has_word(cell, "highest")


def _is_name(cell: str) -> bool:
    return not is_unit(cell) and (meaning_of(cell) is not None or is_word(cell, "temperature"))


def _spread(cells: list[list[str]]) -> list[list[str]]:
    """A merged cell is written only over the first of its columns."""
    spread = [row.copy() for row in cells]
    for level, row in enumerate(spread[:-1]):
        has_parts = [any(column) for column in zip(*cells[level + 1 :], strict=True)]
        for place in range(1, len(row)):
            is_same_group = all(upper[place] == upper[place - 1] for upper in spread[:level])
            if not row[place] and has_parts[place] and has_parts[place - 1] and is_same_group:
                row[place] = row[place - 1]
    return spread


def _joined(rows: list[list[str]], units: list[str]) -> list[str]:
    columns = [list(dict.fromkeys(filter(None, column))) for column in zip(*rows, strict=True)]
    uses = Counter(parts[0] for parts in columns if parts)
    names = []
    for parts, unit in zip(columns, units, strict=True):
        name = " ".join(parts)
        top = meaning_of(parts[0]) if parts else None
        # Under a quantity that spans several columns stand its parts; under any other name, the same in other words.
        spans = top and top.role in COLUMNS and uses[parts[0]] > 1
        if len(parts) > 1 and not (spans or meaning_of(name, unit)):
            name = f"{parts[0]} / {' '.join(parts[1:])}"
        names.append(name)
    return names


def _are_stations(written: list[str], labels: list[str], names: list[str], units: list[str]) -> bool:
    """Whether the same quantities stand under several labels, or one label is written over each of them."""
    found = [
        (label, meaning.role)
        for label, name, unit in zip(labels, names, units, strict=True)
        if (meaning := meaning_of(name, unit)) and meaning.role in COLUMNS
    ]
    places = {label for label, _ in found}
    if not found or not all(map(may_be_place, places)):
        return False
    if len(places) == 1:
        return written.count(found[0][0]) > 1
    return len({role for _, role in found}) < len(set(found))


def may_be_place(label: str) -> bool:
    is_weather = meaning_of(label) or narrows(label) or has_word(label, "temperature") or is_unit(label)
    is_derived = has_word(label, "part_of_month") or has_word(label, "comparison")
    is_idle = not label or any(is_word(label, kind) for kind in ("filler", "summary", "value"))
    return not (is_weather or is_derived or is_idle)
