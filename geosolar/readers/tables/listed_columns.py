"""A table without a header, whose columns are listed above it ("Column 4: sunshine (h)") or are a year's months."""

import calendar
import re
from collections.abc import Sequence

from geosolar.readers.tables.header_rows import COMMENT, is_value
from geosolar.readers.tables.period_headers import is_year
from geosolar.readers.tables.text.text_rows import SEPARATORS, split_lines

_ENTRY = re.compile(
    r"(?i)[#%!*;/\s]*(?:col(?:umn|onne|umna)?|field|spalte)?\.? ?(\d{1,2}) ?(?:[:.=)-]|\s)\s*([^\W\d].*)"
)


def with_listed_header(lines: Sequence[str]) -> list[str] | None:
    """The lines with a header in place of the one above the first row. None unless the list fits that row."""
    names: list[str] = []
    for number, line in enumerate(lines[:200]):
        if (entry := _ENTRY.fullmatch(line[:200])) and int(entry[1]) in (1, len(names) + 1):
            names[int(entry[1]) - 1 :] = [" ".join(re.sub(r'["\t]', " ", entry[2]).split())]
        elif len(names) >= 3:
            for separator in SEPARATORS:
                row = [cell.strip() for cell in next(split_lines([line], separator))]
                if len(row) == len(names) and 2 * sum(map(is_value, row)) > len(row):
                    above = lines[number - 1]
                    if len(next(split_lines([above], separator))) >= len(row) and not _ENTRY.match(above):
                        return None  # it has a header of its own
                    return [*lines[: number - 1], separator.join(f'"{name}"' for name in names), *lines[number:]]
    return None


def with_months_header(lines: Sequence[str]) -> list[str] | None:
    """The lines with a header in place of the one above the first row, if each row is the next year and 12 values."""
    first = next((number for number, line in enumerate(lines[:200]) if re.match(r"\s*\d{4}[\s,;]+-?\d", line)), 0)
    filled = [line for line in lines[first:][:200] if line.strip()]
    for separator in SEPARATORS if first and len(filled) > 1 else ():
        rows = [[cell.strip() for cell in row] for row in split_lines(filled, separator)]
        if all(len(row) == 13 and is_year(row[0]) for row in rows) and len({row[0] for row in rows}) == len(rows):
            if any(len(row) >= 12 for row in split_lines(lines[:first], separator) if not COMMENT.match(row[0])):
                return None  # it has a header of its own
            header = separator.join(["Year", *calendar.month_abbr[1:]])
            return [*lines[: first - 1], header, *lines[first:]]
    return None
