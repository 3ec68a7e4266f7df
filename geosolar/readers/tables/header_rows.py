"""Where a table lies among the rows of a file: its header and its row of units."""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from geosolar.readers.tables import cells as cell_texts
from geosolar.readers.tables import limits
from geosolar.readers.tables.headers import is_known, meaning_of, narrows
from geosolar.readers.tables.period_headers import is_year, period_runs
from geosolar.readers.tables.stacked_headers import Names, stacked_names
from geosolar.readers.tables.words import KINDS, UNSPACED, glued, has_word, is_unit, month_named

Row = Sequence[str]
_LONGEST_WORD = 200
"""More of a cell tells nothing of its kind, and patterns are slow on it."""

_PLAIN_NUMBER = re.compile(r"[+-]?\d*[.,]?\d+|\d+[-./]\d+[-./]\d[\d :T]*")
_FRACTION = re.compile(r"-?\d{1,3}[.,]0*[1-9]\d*")
_VALUE = re.compile(
    r"""['"(<>~+\-−.,\s]*\d|[NSEW] ?\d+[°:. ]|POINT ?Z? ?\("""
    r"|(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?[-/ ]\d"
)
# Names that begin with a digit, as "9am wind" does.
_NUMBERED_NAME = re.compile(rf"[{UNSPACED}]{{3}}|^\d+ ?(?:[ap]m|c?m|h|hr|min)[ _].*[^\W\d]{{4}}")
# A ruled line, or a logger's row that says how each column was sampled.
_DECORATION = re.compile(r"[-=_: ]{3,}|Smp|Avg|Tot|M[ai][xn]|Std|WVc|TM[xn]|SM[MmxN]|Med|ETs?z?")
COMMENT = re.compile(r"#(?!\d)|```|[%!]|//|\*+ ?[^\W\d]")
"""How a line of comment begins."""


@dataclass(frozen=True)
class Layout:
    header_row: int
    body_row: int
    headers: list[str]
    units: dict[str, str]
    score: tuple[int, int]
    """Higher for a likelier header: the rows of values under it, then how much it looks like names."""
    groups: dict[str, str] = field(default_factory=dict)

    @property
    def names(self) -> Names:
        return Names(self.headers, [self.units.get(header, "") for header in self.headers], [""] * len(self.headers))


@dataclass(frozen=True)
class _Shape:
    cells: Row
    filled: int
    values: int
    extent: int
    known: int
    periods: int = 0
    """The cells that are months, days, years or dates in a run. They count as known names, not as values."""


def is_value(cell: str) -> bool:
    """A number, date or position rather than a word; "0.1 h" is a word."""
    cell = cell[:_LONGEST_WORD]
    return bool(
        _PLAIN_NUMBER.fullmatch(cell) or (_VALUE.match(cell) and not (is_unit(cell) or _NUMBERED_NAME.search(cell)))
    )


def _shape(row: Row, names: int) -> _Shape:
    """Only the first `names` cells are looked up among the known names, which is slow."""
    cells = [cell.strip()[: 5 * _LONGEST_WORD] for cell in row]
    filled = [cell for cell in cells if cell]
    values = sum(map(is_value, filled))
    extent = max((place + 1 for place, cell in enumerate(cells) if cell), default=0)
    if periods := _periods(filled, values) if names > 4 else 0:
        values = 0
    known = sum(map(_is_name, filled[:names])) if len(filled) > 1 and 3 * values <= len(filled) else 0
    return _Shape(cells, len(filled), values, extent, known + periods, periods)


def _is_name(cell: str) -> bool:
    return is_known(cell) or glued(cell[:40]) in KINDS["value"] | KINDS["quantity"]


def _periods(filled: list[str], values: int) -> int:
    """A row of values may hold a few years or dates too."""
    has_measures = 4 * len(list(filter(_FRACTION.fullmatch, filled[:400]))) > len(filled)
    if len(filled) < 4 or has_measures or not (runs := period_runs(filled[:400])):
        return 0
    count, first = sum(len(run.periods) for run in runs), list(runs[0].periods.values())
    if runs[0].role == "year":
        steps = {int(second) - int(one) for one, second in itertools.pairwise(first)}
        is_header = len(first) >= 3 and (steps in ({1}, {-1}) or (len(first) >= 5 and steps <= {1, 2, 3, 4, 5, 10}))
    else:
        is_header = len(first) >= 3
    spare = 0 if runs[0].role == "date" else count // 3
    return count if is_header and min(values, 400) <= count + spare else 0


def _shapes(rows: Iterable[Row]) -> list[_Shape]:
    """The rows down to where the body has clearly begun."""
    shapes, streak, words = [], 0, 0
    for row in rows:
        shapes.append(shape := _shape(row, 200 if words < 3000 else 4))
        words += min(shape.filled - shape.values, 200)
        streak = streak + 1 if shape.values >= 2 else 0 if shape.filled else streak
        if streak >= 25 or len(shapes) > limits.HEAD_ROWS:
            break
    return shapes


def find_layout(rows: Iterable[Row], aligned: bool = True) -> Layout | None:
    """The row of names with the most rows of values under it; None if no row is one of names.

    In rows that are `aligned`, empty cells are written too, so that a header may take up several rows.
    """
    shapes = _shapes(rows)
    best: Layout | None = None
    for place, shape in enumerate(shapes):
        below = shapes[place + 1 : place + 3]
        if not (_is_names(shape) or _is_numbered(shape, below) or _is_years_over_months(shape, below)):
            continue
        units, body = _under_header(shapes, place)
        likeness = 2 * shape.known + shape.filled - 3 * shape.values + (units == place + 1)
        under = shapes[body:]
        if not aligned:  # a sentence has more words than the table has columns, and few numbers
            under = [each for each in under if not 0 < 6 * each.values < each.filled]
            likeness -= 2 * max(shape.filled - max((each.filled for each in shapes[body:][:5]), default=0), 0)
        score = (_rows_under(shape, under), likeness)
        if (score[0] or shape.known >= 2) and (best is None or score > best.score):
            # Names may run on over the rows down to the units: "Radiation", "diffuse", "MJ/m2".
            rows = [each.cells for each in shapes[place : units or place + 1]]
            names = [" ".join(filter(None, words)) for words in itertools.zip_longest(*rows, fillvalue="")]
            headers = distinct_headers(names)
            stated = zip(headers, shapes[units].cells if units else [], strict=False)
            best = Layout(place, body, headers, {header: cell for header, cell in stated if cell}, score)
    best = _with_stacked_header(best, shapes) if best and aligned else best
    rest = shapes[best.body_row :][:2] if best else []
    return replace(best, body_row=best.body_row + 1) if best and rest and _counts_columns(rest[0], rest[1:]) else best


def _with_stacked_header(plain: Layout, shapes: list[_Shape]) -> Layout:
    """Join the rows of words right above and below the header to it, if more is understood that way."""
    header, own = plain.header_row, shapes[plain.header_row]
    valued = {place for shape in shapes[header + 1 :][:15] for place, cell in enumerate(shape.cells) if is_value(cell)}

    def is_part(row: int) -> bool:
        cells = shapes[row].cells
        over = [cell for place, cell in enumerate(cells) if cell and place in valued and (place or any(cells[1:]))]
        if row > header and len(cells) > 1 and not any(cells):  # a level of the header that no column uses
            return any(below.filled > 1 and not below.values and not below.cells[0] for below in shapes[row + 1 :][:1])
        is_years = len(over) > 1 and all(map(is_year, over)) and (row < header or not cells[0])
        is_labelled = (is_years or (row < header and own.periods > 0)) and not is_value(cells[0])
        # A cell that is merged downwards is written in each of its rows by some programs.
        is_merged = is_known(cells[0]) and cells[0] == own.cells[0] and 3 * shapes[row].values <= shapes[row].filled
        is_words = not shapes[row].values or is_labelled or is_merged
        if row < header and has_word(cells[0], "unit") and re.search("[:：]", cells[0]):  # "Unit: hours" is a title
            return False
        if row < header and cells[0] and len(cells) < len(own.cells) and own.cells[-1]:
            return False  # a title with a comma
        is_idle = all(cell_texts.is_missing_word(cell) or re.fullmatch("[-=_: ]+", cell) for cell in over)
        return is_words and not (is_idle or COMMENT.match(cells[0]) or len(cells) > len(own.cells) + 1)

    first = min(itertools.takewhile(is_part, range(header - 1, -1, -1)[:2]), default=header)
    last = max(itertools.takewhile(is_part, range(header + 1, len(shapes))[:3]), default=header)
    if last > header + 1 and all(map(_DECORATION.fullmatch, filter(None, shapes[last].cells))):
        last -= 1
    if first == last or len(own.cells) > limits.COLUMNS:
        return plain
    single = replace(plain.names, names=[*own.cells]) if len(own.cells) == len(plain.headers) else plain.names
    worth = plain.names.worth
    options = [
        stacked_names([shape.cells for shape in shapes[top : last + 1]]) for top in range(first, min(header + 1, last))
    ]
    stacked = max(reversed(options), key=lambda names: (names.worth, -names.repeats, any(names.groups)))
    is_in_body = last >= plain.body_row and (not shapes[last].cells[0] or shapes[last].known >= 2)
    is_clearer = stacked.repeats < single.repeats or any(stacked.groups) or is_in_body
    is_narrowed = last > header and _has_parts(own.cells, shapes[header + 1].cells)
    if not (stacked.worth > worth or is_narrowed or (is_clearer and stacked.worth[0] >= worth[0])):
        return plain
    headers = distinct_headers(stacked.names)
    units, groups = (
        {name: cell for name, cell in zip(headers, row, strict=True) if cell} for row in (stacked.units, stacked.groups)
    )
    return replace(plain, body_row=max(plain.body_row, last + 1), headers=headers, units=units, groups=groups)


def _has_parts(names: Row, below: Row) -> bool:
    """ "Diffuse" or two towns under "Radiation" leave less that is known, and must be heeded all the more."""
    columns = [*zip(names, below, strict=False), ("", "")]
    return any(
        is_known(name) and part and not is_unit(part) and (narrows(part) or (next_part and not next_name))
        for (name, part), (next_name, next_part) in itertools.pairwise(columns)
    )


def _is_names(shape: _Shape) -> bool:
    if shape.cells[:1] == ["TOA5"]:  # a Campbell logger describes itself above the header
        return False
    names = shape.cells[1:]
    if shape.filled and not shape.cells[0] and (len(names) == 1 or names == list(map(str, range(len(names))))):
        return True  # one series, or columns without names, saved with an index
    return shape.filled >= 2 and 3 * shape.values <= shape.filled and (not shape.values or shape.known >= 2)


def _is_numbered(shape: _Shape, below: list[_Shape]) -> bool:
    """A header such as time,2,7,14, whose columns are numbered sensors, stations or months."""
    words = shape.filled - shape.values
    names, numbers = shape.cells[:words], shape.cells[words : shape.filled]
    if not (words and below and numbers and all(map(str.isdigit, numbers)) and len(set(numbers)) == len(numbers)):
        return False
    role = meaning.role if (meaning := meaning_of(names[-1])) else ""
    dating = (
        role in ("date", "year", "month", "day", "doy") or re.search(r"(?i)time|date|year|day", names[-1]) is not None
    )
    under = below[0].cells[words - 1] if below[0].extent >= words else ""
    return dating and (is_value(under) or (role == "month" and month_named(under) > 0))


def _is_years_over_months(shape: _Shape, below: list[_Shape]) -> bool:
    """A header such as Month,2019,2020,Mean."""
    if len(below) < 2 or not 0 < shape.values == sum(map(is_year, shape.cells[1:])):
        return False
    is_corner = not shape.cells[0] or is_known(shape.cells[0])
    return is_corner and all(row.values and month_named(row.cells[0]) for row in below)


def _counts_columns(row: _Shape, below: list[_Shape]) -> bool:
    """Yearbooks number their columns, in a row under the names. A table of days may begin with 1,2,3 as well."""
    numbers = [cell.strip("()[]") for cell in row.cells if cell and not (len(cell) == 1 and cell.isalpha())]
    is_first_day = row.cells[:1] == ["1"] and len(numbers) < 6 and all(each.cells[:1] == ["2"] for each in below)
    return len(numbers) > 2 and numbers == list(map(str, range(1, len(numbers) + 1))) and not is_first_day


def _under_header(shapes: list[_Shape], header: int) -> tuple[int | None, int]:
    """The row of units, if there is one, and the first row of the body."""
    wordy = list(itertools.takewhile(lambda place: not shapes[place].values, range(header + 1, len(shapes))[:6]))
    data = [shape.cells for shape in shapes[header + 1 : header + 12] if shape.values]
    valued = {place for cells in data for place, cell in enumerate(cells) if is_value(cell)}
    body, units, is_bare = header + 1, None, not data and shapes[header].known >= 2
    for row in wordy:
        filled = {place: cell for place, cell in enumerate(shapes[row].cells) if cell}
        if units is None and any((place in valued or is_bare) and is_unit(cell) for place, cell in filled.items()):
            body, units = row + 1, row
        elif row == body and all(_DECORATION.fullmatch(cell) for cell in filled.values()):
            body += 1
    return units, body


def _rows_under(header: _Shape, shapes: list[_Shape]) -> int:
    count = 0
    for shape in shapes:
        if not shape.values and shape.known >= 2 and shape.cells != header.cells:
            break
        if not shape.values:
            continue
        fits = len(shape.cells) > 1 and (header.known >= 2 or shape.extent <= len(header.cells))
        if fits and 2 * header.filled >= shape.filled:
            count += not (shape.filled <= 3 and is_known(shape.cells[0]))  # such as "Latitude:, 43.3" above the table
    return count


def distinct_headers(cells: Row) -> list[str]:
    """Trimmed and distinct. KNMI and others write the header as a comment."""
    headers: dict[str, int] = {}  # how often each came again
    for place, cell in enumerate(cells):
        name = " ".join(cell.split())
        name = re.sub(r"^(# ?|// ?|[!%*]+ |!)+(?=\w)", "", name) if place == 0 else name
        name = first = re.sub(r"^'(?='*[=+\-@])", "", name) or unnamed(place)
        while name in headers:
            headers[first] += 1
            name = f"{first}.{headers[first]}"
        headers[name] = 0
    return list(headers)


def unnamed(place: int) -> str:
    return f"column {place + 1}"
