"""The rows of a table with a column for each period: merged cells, headings between them, and sums below."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray
from geosolar.errors import InputError, counted, listing
from geosolar.readers.daily.layouts.row_labels import holds_numbers, labels_of, numbers_of, unit_column
from geosolar.readers.daily.layouts.stacking import QUANTITY
from geosolar.readers.daily.layouts.surroundings import Surroundings
from geosolar.readers.daily.preamble import preamble_place
from geosolar.readers.tables import titles
from geosolar.readers.tables.headers import meaning_of, narrows
from geosolar.readers.tables.period_headers import months_in, without_repeat_marks
from geosolar.readers.tables.stacked_headers import may_be_place
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.words import has_word, is_word

_MOST_ROWS_OF_PARTS = 2000
Labels = dict[str, np.ndarray]
"""By role, each row's text."""


def sums_up(table: Table, header: str, valued: Sequence[str]) -> bool:
    """Whether a column "Year" has the year's total or mean, and not its number."""
    numbers = numbers_of(table, header)[0]
    known = np.isfinite(numbers)
    is_last = table.headers.index(header) > table.headers.index(valued[-1])
    if not known.any():
        return is_last
    numbers, sums = numbers[known], np.nansum([numbers_of(table, each)[0][known] for each in valued], axis=0)
    is_sum = (np.abs(numbers - sums) <= 0.005 * sums + 0.5).mean() > 0.7 and (is_last or len(numbers) > 3)
    return bool(is_sum or (numbers % 1 > 0).any() or (is_last and not ((numbers > 1700) & (numbers < 2100)).all()))


def headings(table: Table, valued: Sequence[str]) -> tuple[np.ndarray, BoolArray]:
    """The text of each row that is a heading, and which rows have values."""
    grid = np.column_stack([labels_of(table.frame[header]) for header in table.frame])
    names = np.array([name.lower() for name in without_repeat_marks(list(table.frame))], dtype=object)
    repeats = (np.frompyfunc(str.lower, 1, 1)(grid) == names).mean(axis=1) > 0.7
    has_values = np.any([np.isfinite(numbers_of(table, header)[0]) for header in valued], axis=0) & ~repeats
    filled = grid != ""
    is_heading = ~has_values & filled.any(axis=1) & (filled.sum(axis=1) <= 2) & ~repeats
    texts = np.full(len(grid), "", dtype=object)
    texts[is_heading] = [" ".join(filter(None, row)) for row in grid[is_heading]]
    return texts, ~is_heading & ~repeats


def with_parts_joined(table: Table, valued: Sequence[str]) -> Table:
    """With "Temperature Max (°C)" for "Max (°C)" under a heading, or beside a merged cell, "Temperature"."""
    leading = [header for header in table.frame if table.headers.index(header) < table.headers.index(valued[0])]
    wordy = [header for header in leading if header != unit_column(leading) and not holds_numbers(table, header)]
    if not wordy or len(table.frame) > _MOST_ROWS_OF_PARTS:
        return table
    texts, is_data = headings(table, valued)
    parts = labels_of(table.frame[wordy[-1]])
    wholes = labels_of(table.frame[wordy[-2]]) if len(wordy) > 1 else texts
    wholes = pd.Series(wholes).replace("", None).ffill().fillna("").to_numpy(object)
    pairs = dict.fromkeys(zip(wholes[is_data], parts[is_data], strict=True))
    is_weather = any(titles.quantities_in(whole) for whole, _ in pairs)
    are_parts = [not may_be_place(part) or bool(re.search(r"[(\[]", part)) for _, part in pairs]
    if not is_weather or np.mean(are_parts) <= 0.5 or any(months_in(list(set(parts))[:100])):
        return table
    names = {pair: _part_of(*pair) for pair in pairs}
    frame = table.frame.drop(columns=wordy[-2:-1])
    frame[wordy[-1]] = pd.Series([names.get(pair) for pair in zip(wholes, parts, strict=True)], dtype=object)
    headers = tuple(header for header in table.headers if header not in wordy[-2:-1])
    return replace(table, frame=frame, headers=headers).rows(is_data)


def _part_of(whole: str, part: str) -> str:
    """A label that is complete in itself, as "Sunshine (h)" is, needs no heading such as "Other elements"."""
    joined = f"{whole} {part}".strip()
    is_complete = any(each.variable != titles.OTHER for each in titles.quantities_in(re.sub(r"[(\[].*", "", part)))
    return part if is_complete and not (meaning_of(joined) or narrows(whole)) else joined


def under_headings(
    around: Surroundings, texts: np.ndarray, is_data: BoolArray, labels: Labels, lacking: set[str]
) -> None:
    """Add to `labels` what the headings between the rows say of the `lacking` roles."""
    above = [line for line in map(titles.plain_line, around.table.preamble) if line]
    # A heading that is followed by no row, or that looks like the label of an empty row, heads nothing.
    texts = np.where([bool(re.fullmatch(r"\d{1,3}\.?", text)) for text in texts], "", texts)
    if "year" in labels:
        texts = np.where(
            [bool(re.match(r"(.* )?\d{4}\W?$", text)) and text.split()[-1] in labels["year"] for text in texts],
            "",
            texts,
        )
    if not any(texts):
        return
    # Where the first table is headed "Station: Kano", a bare word over the next is no station.
    is_labelled = bool(preamble_place(above, []).station)
    said = {text: _heading(text, is_labelled) for text in dict.fromkeys([*above, *filter(None, texts)])}
    _refuse_unexplained(around, texts, is_data, labels, {text for text in said if lacking & set(said[text])})
    for role in sorted(lacking):
        if not any(role in said[text] for text in texts if text):
            continue
        first = next((said[line][role] for line in reversed(above) if role in said[line]), None)
        column = pd.Series([said[text].get(role) if text else None for text in texts], dtype=object).ffill()
        if column[is_data].isna().any() and first is None:
            raise InputError(
                f"{around.table.place(int(np.flatnonzero(texts != '')[0]))}: another table seems to begin here, but "
                f"the one above has no such heading. Add one that names its {role.strip(QUANTITY[0])}."
            )
        labels[role] = column.where(column.notna(), first).fillna("").to_numpy(object)
        named = listing(dict.fromkeys(labels[role][is_data]), 4)
        around.notes.append(f"the {role.strip(QUANTITY[0])} was taken from the headings over the rows: {named}.")
        if role == "station":
            labels |= _positions(above, texts, labels[role])


def _positions(above: list[str], texts: np.ndarray, stations: np.ndarray) -> Labels:
    """Of stations that have headings of their own, where those give any."""
    lines = {stations[0]: above.copy()}
    for text, station in zip(texts, stations, strict=True):
        lines.setdefault(station, []).extend([text] if text else [])
    places = {station: preamble_place(own, []) for station, own in lines.items()}
    if not any(place.is_known for place in places.values()):
        return {}
    return {
        part: np.array([str(getattr(places[station], part)) for station in stations], dtype=object)
        for part in ("lon", "lat", "elevation")
    }


def _refuse_unexplained(
    around: Surroundings, texts: np.ndarray, is_data: BoolArray, labels: Labels, understood: set[str]
) -> None:
    """Under a heading that is not understood, the rows may be about anything. Among stations it may be a region."""
    for rows in np.split(np.arange(len(texts)), np.flatnonzero(is_data) + 1)[1:]:
        run = [text for text in texts[rows] if text and not (any(months_in([text])) or is_word(text, "summary"))]
        if not run or not is_data[rows[-1]] or understood & set(run) or QUANTITY in labels:
            continue
        if not {"station", "name"} & set(labels):
            raise InputError(
                f'{around.table.place(int(rows[0]))}: another table seems to begin here, under "{run[0][:40]}", which '
                "names no known quantity, station or year. Reword or delete it, or give that table a file of its own."
            )
        around.notes.append(f'"{run[0][:40]}" has no values and was passed over; the rows under it were read.')


def _heading(text: str, is_labelled: bool) -> dict[str, str]:
    said = {}
    for role, numbers in zip(("year", "month"), titles.periods_in(text), strict=True):
        if len(numbers) == 1:
            said[role] = str(min(numbers))
    place = preamble_place([text], [])
    if titles.quantities_in(text):
        said[QUANTITY] = text
    bare = titles.without_period(text)
    if station := place.station or place.name or titles.place_in(text):
        said["station"] = station
    elif bare and titles.is_proper_name(bare) and not (is_labelled or ":" in bare or is_word(bare, "summary")):
        said["station"] = bare
    return said


def filled_down(labels: Labels, names: dict[str, str], notes: list[str]) -> None:
    """Merged cells name a station, year or quantity only in its first row."""
    for role, column in labels.items():
        if role in ("station", "name", "year", "month", QUANTITY) and column[0] and not all(column):
            if role == "name" and "station" in labels:
                continue
            labels[role] = pd.Series(column).replace("", None).ffill().to_numpy(object)
            notes.append(f'the empty cells of "{names.get(role, role)}" were taken to mean the one above them.')


def without_sums(table: Table, labels: Labels, notes: list[str]) -> tuple[Table, Labels]:
    """Leave out the rows of totals and means, and write the periods of the others as numbers."""
    kept = np.ones(len(table.frame), dtype=bool)
    dropped: dict[str, None] = {}
    for role in labels.keys() & {"station", "name", "year", "month", "day"}:
        texts = list(dict.fromkeys(labels[role]))
        read = dict(zip(texts, _periods(role, texts), strict=True))
        dropped |= {text: None for text in texts if read[text] is None}
        kept &= np.array([read[text] is not None for text in labels[role]], dtype=bool)
        labels[role] = np.array([read[text] for text in labels[role]], dtype=object)
    if not kept.any():
        found = listing(filter(None, dropped), 5) or "blank"
        raise InputError(
            f"{table.name}: no row is about one station, year, month or day; they are {found}. "
            "If the values are normals, add --column year=none."
        )
    if dropped:
        notes.append(f"not read: {counted(int((~kept).sum()), 'row')} of totals or means ({listing(dropped, 5)}).")
    return table.rows(kept), {role: column[kept] for role, column in labels.items()}


def _periods(role: str, texts: list[str]) -> list[str | None]:
    """None for the label of a sum; a text that is not understood stays, for the parser of dates to refuse."""
    if role in ("station", "name"):
        return [None if _is_summary(text) else text for text in texts]
    months = months_in(texts) if role == "month" else [0] * len(texts)
    read: list[str | None] = []
    for text, month in zip(texts, months, strict=True):
        number = re.fullmatch(r"(\d+)(?:\.0*|[年년日일]|\W*| ?\(?[a-zA-Z]\)?)", text)
        is_span = re.search(r"\d{4} ?[-–/] ?\d{4}", text) and not split_year(text)
        is_sum = is_span or not re.search(r"\d", text) or (re.search(r"[^\W\d]{3}", text) and role != "month")
        read.append(str(month) if month else number[1] if number else None if is_sum else text)
    return read


def _is_summary(label: str) -> bool:
    is_code = label.isupper() and len(label) < 4
    return not is_code and (is_word(label, "summary") or has_word(label, "comparison"))


def split_year(text: str) -> int | None:
    """The first year of "2019/20" or "2019-2020"."""
    found = re.fullmatch(r"(\d{4}) ?[-–/] ?(\d\d|\d{4})", text)
    return int(found[1]) if found and (int(found[1]) + 1) % 100 == int(found[2]) % 100 else None
